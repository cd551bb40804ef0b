#include "commands/job/saving.hpp"
#include "engine/data/quality.hpp"
#include "engine/request/options.hpp"
#include "engine/request/settings.hpp"
#include "engine/transform/transformer.hpp"
#include "io/text/equation_file.hpp"

namespace erpmeter {
namespace command {
namespace {

Erpset transformed(const engine::Transformer& transformer, const Erpset& original,
                   Warnings& warnings) {
  engine::Transformed work;
  Erpset erpset = transformer.apply(original, work, warnings).loaded();
  if (engine::has_quality(original) && !engine::has_quality(erpset)) {
    warnings.once.emplace_back(
        "its data quality (such as the aSME) no longer describes the waveforms, and is emptied; "
        "`erpmeter sme` takes the same equations and filters");
  }
  return erpset;
}

Summary transform_each(Job& job, const Transform& steps, const std::filesystem::path& path) {
  Transform loaded = job.use_transform(steps);
  if (steps == Transform())
    refuse_usage("there is nothing to do; add equations or a filter, such as --lowpass 30");
  const engine::Transformer transformer(job.executor(), loaded);
  // The files of equations may be lost or changed, so the history keeps their lines too.
  Texts equations;
  for (EquationList* list : {&loaded.channel_equations, &loaded.bin_equations}) {
    for (const std::string_view line : split(list->text, '\n')) {
      if (!line.empty()) equations.push_back("%   " + one_line(line));
    }
    list->text.clear();
  }
  const std::vector<Setting> settings = engine::settings_of(loaded);
  return save_each(job, path, [&](const Erpset& original, const auto& output, Warnings& warnings) {
    Erpset erpset = transformed(transformer, original, warnings);
    erpset.history.push_back(
        history_line("transform", job.inputs(), settings, output, &original.path));
    erpset.history.insert(erpset.history.end(), equations.begin(), equations.end());
    return erpset;
  });
}

class TransformCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"transform", "Apply equations and filters to ERPsets, and save them",
            "  erpmeter transform S1.erp --equation 'b3 = b2 - b1 label Rare minus frequent' "
            "--lowpass 30 --order 4 -o S1_diff.erp\n"
            "  erpmeter transform study/ --channel-equations reref.txt -o rereferenced/"};
  }

  Groups options() override {
    Group steps{transform_title, Purpose::analysis, {}};
    for (engine::RequestOption& one : engine::options_of(steps_))
      steps.options.push_back(std::move(one.option));
    return {input_group(inputs_),
            steps,
            epoch_group(inputs_.epochs),
            {"Output",
             Purpose::output,
             {output_option("The ERPset to write, or a folder/ for several", path_),
              overwrite_option(inputs_)}},
            running()};
  }

  void run(Job& job) override {
    remark(fmt::format("Saved {} in {}",
                       counted(transform_each(job, steps_, path_).files, "ERPset"), utf8(path_)));
  }

  Transform steps_;
  std::filesystem::path path_;
};

}  // namespace

std::unique_ptr<Declaration> transform_command() { return std::make_unique<TransformCommand>(); }

}  // namespace command

Erpset transform(const Erpset& erpset, const Transform& steps, const Execution& execution) {
  const engine::Executor executor(execution);
  Caller caller(execution);
  const engine::Transformer transformer(executor, io::with_equations(steps, caller));
  const std::string place = erpset.path.empty() ? erpset.name : utf8(erpset.path);
  Warnings warnings{erpset.warnings, {}};
  Erpset result = at_place(place, [&] {
    engine::validate(erpset);
    return command::transformed(transformer, erpset, warnings);
  });
  caller.warn(place, warnings);
  return result;
}

Summary transform_files(const Inputs& inputs, const Transform& steps,
                        const std::filesystem::path& path, const Execution& execution) {
  command::Job job(inputs, execution);
  return command::transform_each(job, steps, path);
}

}  // namespace erpmeter
