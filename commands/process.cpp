// From recordings to ERPsets. Each person's files are put in place as soon as they are whole, so
// that an interrupted run can be resumed.
#include "commands/job/saving.hpp"
#include "commands/person_files.hpp"
#include "engine/continuous/ica/removal.hpp"
#include "engine/epochs/event_bins.hpp"
#include "engine/request/validate.hpp"
#include "erpmeter/pipeline.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/event_list_fields.hpp"
#include "io/text/pipeline_file.hpp"
#include "report/page/quality_page.hpp"
#include "report/text/data_quality.hpp"
#include "report/text/methods.hpp"
#include "report/text/trial_report.hpp"

namespace erpmeter {
namespace report {

ERPMETER_SENDABLE(QualityEntry, summary, details, percent_rejected)

}  // namespace report

namespace command {
namespace {

struct ProcessedPerson {
  Warnings warnings{};
  std::string erpset{};  // its bytes, if the tables need them
  bool was_done = false;
  std::string exclusion{};
  std::vector<std::string> choices{};
  report::QualityEntry entry{};
};

ERPMETER_SENDABLE(ProcessedPerson, warnings, erpset, was_done, exclusion, choices, entry)

Erpset decoded_erpset(const std::string& bytes, const std::filesystem::path& path) {
  return std::get<Erpset>(
      io::read_input({bytes.begin(), bytes.end()}, {path, io::Detail::everything}));
}

class Processor {
 public:
  Processor(Job& job, const Processing& options, std::filesystem::path folder)
      : job_(job), options_(options), folder_(std::move(folder)), study_(job.find_recordings()) {
    for (const Window& window : options.averaging.quality_windows)
      engine::validate(Measure{.window = window});
    engine::validate(job.inputs().epochs);
    trials_ = open_table(options.report_path);
    quality_ = open_table(options.averaging.quality_path);
    if (!options.view_path.empty()) page_.emplace(job.outputs(), options.view_path);
    check_person_files(job, study_, folder_,
                       trials_ || quality_ || page_ || study_.exclusion().has_rule());
  }

  [[nodiscard]] std::size_t done_before() const { return done_before_; }
  // Such as the components that were removed, as a line for each.
  [[nodiscard]] const std::vector<std::string>& choices() const { return choices_; }

  void run() {
    const std::vector<RecordedPerson>& people = study_.people();
    engine::Fingerprint names;
    for (const RecordedPerson& person : people) names.add<char>(person.name);
    engine::share_in_order(
        job_.executor(), 0, people.size(), names,
        [&](std::size_t index) {
          return at_place(utf8(people[index].path), [&] { return process(index); });
        },
        [&](engine::Outcome<ProcessedPerson>& outcome) {
          outcome.result ? use(outcome.index, *outcome.result)
                         : skip(outcome.index, outcome.failure);
          job_.caller().progress(outcome.index + 1, people.size());
        },
        study_.people_at_once());
    engine::dismiss_helpers();
    Summary& summary = job_.summary();
    if (summary.files == 0)
      refuse_data("no file could be used; the first: {}", summary.skipped.front());
    for (io::RowWriter* table : {trials_.get(), quality_.get()}) {
      if (table != nullptr) table->finish();
    }
    summary.methods = report::processing_methods(summary.files, study_.noun(),
                                                 study_.methods(summary.excluded.size()),
                                                 has_erpsets_ ? &job_.inputs().epochs : nullptr);
    if (page_) page_->write(summary, study_.exclusion());
  }

 private:
  std::unique_ptr<io::RowWriter> open_table(const std::filesystem::path& path) {
    return path.empty() ? nullptr : job_.open_tidy_table({path});
  }

  [[nodiscard]] std::vector<Setting> averaging_settings() const {
    Averaging averaging = options_.averaging;
    return settings_of({quality_group(averaging)});
  }

  ProcessedPerson process(std::size_t index) const {
    std::vector<engine::Recording> runs = study_.open(index);
    PersonFiles files(job_, study_, index, runs, folder_, averaging_settings());
    ProcessedPerson person;
    person.was_done = options_.skip_done && files.are_done();
    std::optional<engine::Eeg> eeg;
    if (person.was_done) {
      person.exclusion = files.saved_exclusion();
      if (trials_ || quality_ || page_) person.erpset = files.saved_erpset();
    } else {
      eeg = study_.run(index, std::move(runs), std::bind_front(&PersonFiles::save, &files),
                       person.warnings);
      person.choices = eeg->audit.choices;
      if (page_) engine::audit_stored_components(*eeg);
      if (eeg->epoching) {
        engine::Dataset epochs = study_.dataset_of(index, *eeg, true, person.warnings);
        person.exclusion = epochs.exclusion;
        person.erpset = files.save_erpset(average(std::move(epochs), person.warnings),
                                          person.exclusion, person.warnings);
      }
      files.commit(person.warnings);
    }
    if (page_)
      person.entry =
          report::quality_entry(decoded_erpset(person.erpset, study_.people()[index].path),
                                person.exclusion, person.warnings, eeg ? &*eeg : nullptr);
    if (!trials_ && !quality_) person.erpset = {};
    return person;
  }

  Erpset average(engine::Dataset epochs, Warnings& warnings) const {
    const EpochChoice& choice = job_.inputs().epochs;
    if (const std::string lack = engine::lack_of_events(epochs, choice.events); !lack.empty())
      refuse_data("{}", lack);
    Erpset erpset =
        engine::average_with_quality(engine::bin_epochs(std::move(epochs), choice),
                                     options_.averaging, job_.executor(), warnings.once);
    std::ranges::move(std::exchange(erpset.warnings, {}), std::back_inserter(warnings.about_file));
    return erpset;
  }

  void use(std::size_t index, ProcessedPerson& person) {
    const std::filesystem::path& path = study_.people()[index].path;
    const bool is_excluded = !person.exclusion.empty();
    job_.caller().warn(utf8(path), person.warnings);
    std::vector<std::filesystem::path> files = paths_of(study_, index, folder_);
    if (is_excluded) {
      files.back() = among_excluded(files.back());
      const std::string& line =
          job_.summary().excluded.emplace_back(exclusion_of(utf8(path), person.exclusion));
      job_.caller().warn(fmt::format("{}; the ERPset is {}{}", line, utf8(files.back()),
                                     std::ranges::count(files, ".set", ending_of) > 0
                                         ? ", but the saved .set is among the others'"
                                         : ""));
    }
    for (const std::filesystem::path& file : files) {
      if (!person.was_done) job_.note_written(file);
    }
    for (const std::string& choice : person.choices)
      choices_.push_back(fmt::format("{}: {}", utf8(path), choice));
    const bool is_first = job_.summary().files++ == 0;
    done_before_ += person.was_done ? 1 : 0;
    has_erpsets_ = has_erpsets_ || study_.has_epochs(index);
    if (page_) page_->add(std::move(person.entry));
    if (person.erpset.empty()) return;
    const Erpset erpset = decoded_erpset(person.erpset, path);
    if (quality_) report::add_quality_rows(*quality_, erpset, is_first);
    if (trials_)
      report::add_trial_rows(*trials_, erpset, list_of_bins(erpset), is_excluded, is_first);
  }

  // Nothing if the bins are not those of an event list.
  [[nodiscard]] std::optional<engine::EventList> list_of_bins(const Erpset& erpset) const {
    if (erpset.carried->event_lists.empty() || !job_.inputs().epochs.events.empty())
      return std::nullopt;
    return io::decode_event_list(io::view_of(erpset.carried->event_lists.front()),
                                 erpset.axis.rate_hz);
  }

  void skip(std::size_t index, const std::exception_ptr& failure) {
    try {
      std::string reason = reason_to_skip(failure, job_.inputs());
      if (const auto last = paths_of(study_, index, folder_).back();
          os::identity_of(job_.caller().locate(last)))
        reason += fmt::format(". Note that {} is still there from an earlier run", utf8(last));
      job_.summary().skipped.push_back(std::move(reason));
    } catch (const DataError& error) {
      if (job_.summary().files == 0) throw;
      refuse_data("{}. The people before are saved, and --skip-done goes on from here",
                  error.what());
    }
  }

  Job& job_;
  const Processing& options_;
  std::filesystem::path folder_;
  const PipelineStudy& study_;
  std::unique_ptr<io::RowWriter> trials_;
  std::unique_ptr<io::RowWriter> quality_;
  std::optional<report::QualityPage> page_;
  std::vector<std::string> choices_;
  std::size_t done_before_ = 0;
  bool has_erpsets_ = false;
};

class ProcessCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"process", "Take recordings through a pipeline to ERPsets",
            "  erpmeter process --example > p3.pipeline.toml\n"
            "  erpmeter process raw/ --pipeline p3.pipeline.toml -o erpsets/ --view quality.html\n"
            "  erpmeter process bids/ --pipeline p3.pipeline.toml -o erpsets/ --keep-going "
            "--skip-done"};
  }

  Groups options() override {
    return {
        without(
            input_group(inputs_, "Recordings or epoched files, folders of them, or a BIDS tree"),
            {"input-unit", "input-rate", "input-start"}),
        epoch_group(inputs_.epochs),
        quality_group(processing_.averaging),
        {"Output",
         Purpose::output,
         {output_option("Gets an ERPset for each person, and what the steps save", folder_,
                        "FOLDER"),
          output_file("report", "FILE", "Write the events and trials of each person and bin",
                      processing_.report_path),
          output_file("view", "FILE", "Write a web page that shows what was rejected, and why",
                      processing_.view_path),
          quality_option(processing_.averaging),
          flag("methods", "Print a methods paragraph for a paper", prints_methods_),
          flag("skip-done", "Leave out people whose files are there, from the same data and steps",
               processing_.skip_done),
          flag("overwrite", "Replace other ERPsets without a backup", inputs_.overwrite),
          flag("example", "Only print a pipeline to start from", prints_example_)}},
        without(running(true), {"strict"})};
  }

  [[nodiscard]] bool is_shared_by_ranks() const override { return !prints_example_; }

  void run(Job& job) override {
    if (prints_example_) {
      print(io::example_pipeline());
      job.finish();
      return;
    }
    Processor processor(job, processing_, folder_);
    processor.run();
    const std::size_t done_before = processor.done_before();
    job.before_replacing([&] {
      if (prints_methods_) print(job.summary().methods + "\n");
    });
    const std::size_t people = job.finish().files;
    for (const std::string& choice : processor.choices()) tell(choice);
    remark(fmt::format("Processed {} into {}", counted(people - done_before, "recording"),
                       utf8(folder_)));
    if (done_before > 0) tell(fmt::format("{} of {} were done already", done_before, people));
  }

  Processing processing_;
  std::filesystem::path folder_;
  bool prints_methods_ = false;
  bool prints_example_ = false;
};

}  // namespace

std::unique_ptr<Declaration> process_command() { return std::make_unique<ProcessCommand>(); }

}  // namespace command

Summary process_files(const Inputs& inputs, const Processing& processing,
                      const std::filesystem::path& folder, const Execution& execution) {
  command::Job job(inputs, execution);
  command::Processor(job, processing, folder).run();
  return job.finish();
}

}  // namespace erpmeter
