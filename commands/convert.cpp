#include "erpmeter/convert.hpp"

#include "commands/job/new_locations.hpp"
#include "commands/job/saving.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/quality.hpp"
#include "io/erplab/for_erplab.hpp"
#include "io/erplab/text_writer.hpp"
#include "io/tables/formats.hpp"

namespace erpmeter {
namespace command {
namespace {

constexpr Names<TextLayout, 2> layout_names{"layout", {"columns", "rows"}};
constexpr Names<bool, 2> time_unit_names{"time-unit", {"ms", "s"}};

Erpset joined(Job& job, const Conversion& conversion) {
  std::optional<Erpset> all;
  job.find_inputs({.detail = io::Detail::everything,
                   .match = Match::channels,
                   .offers_overwrite = true,
                   .compared = {.bins = conversion.bins}})
      .for_each<Erpset>([&](Erpset erpset) {
        if (!all) {
          all = std::move(erpset);
          return;
        }
        all->bins.insert(all->bins.end(), erpset.bins.begin(), erpset.bins.end());
        all->samples.insert(all->samples.end(), erpset.samples.begin(), erpset.samples.end());
        if (engine::has_quality(*all) || engine::has_quality(erpset))
          job.caller().warn("", {{}, {"ERPsets whose bins are joined lose their data quality"}});
        all->standard_errors.clear();
        all->data_quality.clear();
        all->percent_rejected.reset();
      });
  return std::move(*all);
}

void write_text(Job& job, Erpset erpset, const Conversion& conversion,
                const std::filesystem::path& path, Warnings& warnings) {
  std::vector<engine::Choice> bins;
  at_place(utf8(erpset.path), [&] {
    bins = engine::Chooser("bin", engine::labels_of(erpset.bins))
               .choose(conversion.bins, warnings.about_file);
    for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
      Bin& bin = erpset.bins[i];
      bin.accepted_trials = 0;  // text has no counts to warn about
      if (trim(bin.label).empty()) bin.label = fmt::format("bin{}", i + 1);
    }
    erpset = io::for_erplab(std::move(erpset), warnings.about_file);
  });
  for (const engine::Choice bin : bins)
    job.outputs().add(io::text_path(path, erpset.bins[bin.index]),
                      io::encode_text(erpset, bin.index, conversion));
}

Summary convert(Job& job, const Conversion& conversion, const std::filesystem::path& path) {
  const std::string extension = ending_of(path);
  const bool is_text = extension == ".txt" || extension == ".dat" || extension == ".tsv";
  if (!is_text &&
      conversion != Conversion{.locations = conversion.locations, .nose = conversion.nose})
    refuse_usage(
        "bins, layout, times, labels and precision are for text; name a .txt file with -o");
  if (is_text && !conversion.locations.empty())
    refuse_usage("text has no place for --locations; name an .erp file or a folder with -o");
  io::check_precision(conversion.precision);
  const NewLocations locations(job, conversion.locations, conversion.nose);
  if (names_folder(path, job.caller())) {
    return save_each(job, path, [&](Erpset erpset, const auto& output, Warnings& warnings) {
      locations.give_to(erpset.channels, warnings.once);
      erpset.history.push_back(
          history_line("convert", job.inputs(), locations.settings(), output, &erpset.path));
      return erpset;
    });
  }
  if (!is_text) check_erpset_path(path);
  io::OutputFile* output = is_text ? nullptr : &job.outputs().open(path);

  Erpset erpset = joined(job, conversion);
  const std::string place = utf8(erpset.path);
  Warnings warnings;
  if (is_text) {
    write_text(job, std::move(erpset), conversion, path, warnings);
  } else {
    at_place(place, [&] { locations.give_to(erpset.channels, warnings.once); });
    erpset.name = utf8(path.stem());
    erpset.history.push_back(history_line("convert", job.inputs(), locations.settings(), path));
    job.backups().note_origin(path, origin_of(erpset.history));
    output->write(at_place(place, [&] { return encoded(std::move(erpset), path, warnings); }));
  }
  job.caller().warn(place, warnings);
  return job.finish();
}

class ConvertCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"convert", "Save any input as an ERPset, or as ERPLAB's text",
            "  erpmeter convert sub-01-ave.fif -o S1.erp\n"
            "  erpmeter convert rare.vhdr frequent.vhdr -o S1.erp\n"
            "  erpmeter convert study/ --locations cap.ced -o located/\n"
            "  erpmeter convert S1.erp --layout rows --time-unit s -o S1.txt"};
  }

  Groups options() override {
    return {input_group(inputs_),
            {"Output",
             Purpose::output,
             {output_option(
                  "An .erp or .txt for the bins of all inputs, or a folder/ for an ERPset of each",
                  path_),
              overwrite_option(inputs_)}},
            {"Text, a file for each bin",
             Purpose::output,
             {as_typed(OptionKind::selection, "bins", "LIST", "Numbers or labels (default: all)",
                       conversion_.bins),
              choice("layout", "NAME",
                     "columns (default): a column for each sample; rows: a row for each",
                     conversion_.layout, layout_names),
              choice("time-unit", "UNIT", "ms (default) or s", conversion_.times_in_seconds,
                     time_unit_names),
              flag("no-times", "Leave out the times", conversion_.has_times, false),
              flag("no-labels", "Leave out the labels", conversion_.has_labels, false),
              number("precision", "N", "Decimals (default 4)", conversion_.precision)}},
            {"Channel locations", Purpose::output,
             NewLocations::options(conversion_.locations, conversion_.nose)},
            epoch_group(inputs_.epochs),
            running()};
  }

  void run(Job& job) override { convert(job, conversion_, path_); }

  Conversion conversion_;
  std::filesystem::path path_;
};

}  // namespace

std::unique_ptr<Declaration> convert_command() { return std::make_unique<ConvertCommand>(); }

}  // namespace command

TextLayout parse_text_layout(std::string_view name) { return command::layout_names.parse(name); }

Summary convert_files(const Inputs& inputs, const Conversion& conversion,
                      const std::filesystem::path& path, const Execution& execution) {
  command::Job job(inputs, execution);
  return command::convert(job, conversion, path);
}

}  // namespace erpmeter
