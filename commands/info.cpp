#include "base/errors.hpp"
#include "commands/job/declaration.hpp"
#include "engine/data/checksums.hpp"
#include "io/recordings/readers.hpp"
#include "report/text/descriptions.hpp"
#include "report/text/recording_description.hpp"
#include "report/text/study_summary.hpp"

namespace erpmeter::command {
namespace {

// The files, if any of them is a recording. A folder stands for those only if it has nothing else.
std::vector<std::filesystem::path> files_with_recordings(const Inputs& inputs,
                                                         const Caller& caller) {
  const Execution unheard{.folder = caller.locate(".")};
  for (const Wanted wanted : {Wanted::erpsets, Wanted::recordings}) {
    try {
      const std::vector<std::filesystem::path> files = find_inputs(inputs, wanted, Caller(unheard));
      const auto is_recording = [&](const auto& path) {
        return io::is_recording(caller.locate(path));
      };
      if (std::ranges::none_of(files, is_recording)) break;
      // A folder of averages stands for one format, but one of recordings for all, as in `process`.
      return find_inputs(
          inputs, std::ranges::all_of(files, is_recording) ? Wanted::recordings : wanted, caller);
    } catch (const DataError&) {
      // If neither way finds any, the usual one says why.
    }
  }
  return {};
}

// Its events are those that a pipeline would start from.
std::string described_recording(engine::Recording recording, const std::filesystem::path& path,
                                bool wants_json, Warnings& warnings) {
  recording.description.path = path;
  warnings.about_file = recording.description.warnings;
  engine::tidy(recording.events, recording.samples, warnings.about_file);
  return report::describe(recording, wants_json);
}

std::string describe_recordings(Job& job, const std::vector<std::filesystem::path>& files,
                                bool wants_json) {
  Caller& caller = job.caller();
  const std::vector<Waveforms>& arrays = job.inputs().arrays;
  const auto path_at = [&](std::size_t i) {
    return i < files.size() ? files[i] : arrays[i - files.size()].description.path;
  };
  const auto describe = [&](std::size_t i, Warnings& warnings) {
    const std::filesystem::path path = path_at(i);
    if (i >= files.size())
      return described_recording(io::recording_in(arrays[i - files.size()], {}), path, wants_json,
                                 warnings);
    if (io::is_recording(caller.locate(path)))
      return described_recording(io::read_recording(caller.locate(path), {}), path, wants_json,
                                 warnings);
    const auto erpset = input_as<Erpset>(
        read_file(path, io::Detail::everything, job.inputs().assumptions, caller), {});
    warnings.about_file = erpset.warnings;
    return report::describe(erpset, wants_json);
  };
  Texts texts;
  engine::for_each_in_order(
      job.executor(), 0, files.size() + arrays.size(),
      [&](std::size_t i) {
        std::pair<std::string, Warnings> described;
        described.first = at_place(utf8(path_at(i)), [&] { return describe(i, described.second); });
        return described;
      },
      [&](auto& outcome) {
        if (!outcome.result)
          return job.summary().skipped.push_back(reason_to_skip(outcome.failure, job.inputs()));
        caller.warn(utf8(path_at(outcome.index)), outcome.result->second);
        texts.push_back(std::move(outcome.result->first));
      });
  job.summary().files = texts.size();
  return report::join_descriptions(texts, wants_json);
}

class InfoCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"info", "Show what ERPsets or recordings hold; with no file, this machine's back ends",
            "  erpmeter info S1.erp\n  erpmeter info S1.bdf\n  erpmeter info study/ --summary\n"
            "  erpmeter info study.h5 --verify\n  erpmeter info"};
  }

  Groups options() override {
    return {input_group(inputs_),
            {"Output",
             Purpose::output,
             {flag("json", "Print JSON: a list with an object for each file", wants_json_),
              flag("summary", "Print what the files share, who differs, and the trial counts",
                   wants_summary_),
              flag("verify", "Check every sample of a pack against its checksums", verifies_)}},
            running()};
  }

  void run(Job& job) override {
    const bool has_inputs =
        !inputs_.paths.empty() || !inputs_.lists.empty() || !inputs_.arrays.empty();
    if (!has_inputs && (wants_summary_ || verifies_))
      refuse_usage("no ERPset is given; name files, a folder or a pack");
    print(has_inputs ? describe_inputs(job) : report::describe(describe_machine(), wants_json_));
    job.finish();
  }

  std::string describe_inputs(Job& job) const {
    if (inputs_.pipeline.empty() && !wants_summary_ && !verifies_) {
      const std::vector<std::filesystem::path> files = files_with_recordings(inputs_, job.caller());
      if (!files.empty() || (!inputs_.arrays.empty() && inputs_.arrays.front().events))
        return describe_recordings(job, files, wants_json_);
    }
    const auto check = [&](engine::StoredErpset stored, Warnings& warnings) {
      if (verifies_ && stored.checksums == nullptr)
        warnings.once.emplace_back(
            "its samples have no checksums, so they could only be read; `erpmeter pack` adds them");
      if (verifies_) engine::verify(stored, 0, stored.elsewhere.count);
      return stored;
    };
    Texts texts;
    report::StudySummary summary;
    std::size_t verified = 0;
    job.find_inputs({.detail = io::Detail::everything, .is_group = wants_summary_})
        .for_each<engine::StoredErpset>(check, [&](const engine::StoredErpset& stored) {
          if (stored.checksums != nullptr) ++verified;
          wants_summary_ ? summary.add(stored.erpset)
                         : texts.push_back(report::describe(stored.erpset, wants_json_));
        });
    std::string text = wants_summary_ ? summary.describe(wants_json_)
                                      : report::join_descriptions(texts, wants_json_);
    if (verifies_ && verified > 0 && !wants_json_)
      text += fmt::format("\nThe checksums of {} are right.\n", counted(verified, "ERPset"));
    return text;
  }

  bool wants_json_ = false;
  bool wants_summary_ = false;
  bool verifies_ = false;
};

}  // namespace

std::unique_ptr<Declaration> info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace erpmeter::command
