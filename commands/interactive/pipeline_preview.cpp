#include <atomic>
#include <deque>
#include <map>
#include <mutex>

#include "commands/interactive/inputs_from.hpp"
#include "commands/interactive/pipeline_draft.hpp"
#include "commands/job/declaration.hpp"
#include "report/page/quality_entry.hpp"
#include "report/page/script_json.hpp"

namespace erpmeter::detail {
// A person's data after some steps.
struct PreviewStage {
  engine::Texts route;  // whose data it is, and then the steps' signatures
  engine::Eeg eeg;
  Warnings warnings;
};

namespace {

using report::Json;

// The later steps are skipped instead of removed, as a table of people may have columns for them.
PipelineDraft with_first_steps(PipelineDraft draft, std::size_t count) {
  for (std::size_t i = count; i < draft.steps.size(); ++i)
    draft.steps[i].settings = {{"skip", "true"}};
  return draft;
}

Json describe_events(const engine::Eeg& eeg) {
  std::map<std::string, std::size_t, decltype(&natural_less)> counts(natural_less);
  for (const engine::Event& event : eeg.events()) ++counts[event.type];
  return report::list_of(counts, [](const auto& type) { return Json{type.first, type.second}; });
}

Json describe_bins(const engine::Eeg& eeg) {
  Json bins = Json::array();
  if (!eeg.list) return bins;
  const std::vector<double> counts = eeg.list->rows_per_bin();
  for (std::size_t i = 0; i < eeg.list->bins.size(); ++i)
    bins.push_back({trim(eeg.list->bins[i].description), counts[i]});
  return bins;
}

Json describe_stage(const PreviewStage& stage) {
  const engine::Signal& signal = stage.eeg.signal;
  engine::Texts warnings = stage.warnings.about_file;
  warnings.insert(warnings.end(), stage.warnings.once.begin(), stage.warnings.once.end());
  return {{"rate", signal.rate_hz},
          {"seconds", static_cast<double>(signal.samples) / signal.rate_hz},
          {"channels",
           report::list_of(signal.channels, [](const Channel& one) { return shown(one.label); })},
          {"events", describe_events(stage.eeg)},
          {"bins", describe_bins(stage.eeg)},
          {"choices", stage.eeg.audit.choices},
          {"warnings", warnings}};
}

}  // namespace

class PipelinePreview::Workbench {
 public:
  Json preview(const std::filesystem::path& folder, const std::vector<Setting>& settings,
               const PipelineDraft& draft, Focus focus) {
    const std::size_t own = ++newest_;
    const std::scoped_lock lock(mutex_);
    running_ = own;
    Inputs inputs = command::inputs_from(settings);
    inputs.pipeline = path_of(draft.path);
    const Execution execution{.folder = folder};
    const Caller caller(execution);
    const auto study_of = [&](std::size_t steps) {
      return command::PipelineStudy(inputs, executor_, caller,
                                    command::pipeline_of(with_first_steps(draft, steps)),
                                    draft.texts);
    };
    // A step can change which of a folder's files are taken.
    const auto person_in = [&](const command::PipelineStudy& study) {
      return std::min(focus.person, study.people().size() - 1);
    };

    // What is known before a fault still helps to mend it.
    Json json = Json::object();
    try {
      const command::PipelineStudy before = study_of(focus.step);
      json["people"] = report::list_of(before.people(), std::mem_fn(&engine::Member::name));
      json["before"] = describe_stage(stage_of(before, person_in(before), caller));
      const command::PipelineStudy after = study_of(focus.step + 1);
      PreviewStage stage = stage_of(after, person_in(after), caller);
      if (stage.eeg.epoching)
        json["quality"] = quality_of(after, person_in(after), stage, inputs.epochs);
      json["after"] = describe_stage(stage);
      study_of(draft.steps.size());  // for faults in the later steps
    } catch (const Cancelled&) {
      throw;
    } catch (const Error& error) {
      json["error"] = error.what();
    }
    return json;
  }

 private:
  // Enough for the stages before and after a step, and the one that the last change replaced.
  static constexpr std::size_t most_stages = 3;

  // It goes on from the furthest stage that is kept.
  PreviewStage stage_of(const command::PipelineStudy& study, std::size_t person,
                        const Caller& caller) {
    std::vector<engine::Step> steps = study.steps_of(person);
    engine::Texts route{utf8(caller.locate(study.people()[person].path)) + study.reading_keys()};
    // Warnings name a step by its label, so a stage with another would not do.
    for (const engine::Step& step : steps)
      route.push_back(command::signature_of(step) + std::string(step.label()));
    const auto shared = [&](const PreviewStage& one) {
      return std::ranges::mismatch(one.route, route).in1 == one.route.end() ? one.route.size() : 0;
    };
    const auto kept = std::ranges::max_element(stages_, {}, shared);
    PreviewStage stage;
    if (kept != stages_.end() && shared(*kept) > 0) {
      stage = *kept;
      steps.erase(steps.begin(), steps.begin() + (std::ssize(stage.route) - 1));
      if (steps.empty()) stages_.erase(kept);
    } else {
      stage.eeg = at_place(utf8(study.people()[person].path),
                           [&] { return study.start(person, study.open(person), stage.warnings); });
    }
    study.advance(
        steps, stage.eeg, [](const auto&... /*unsaved*/) {}, stage.warnings);
    stage.route = std::move(route);
    if (stages_.size() == most_stages) stages_.pop_front();
    return stages_.emplace_back(std::move(stage));
  }

  static Json quality_of(const command::PipelineStudy& study, std::size_t person,
                         PreviewStage& stage, const EpochChoice& choice) {
    engine::Dataset epochs = study.dataset_of(person, stage.eeg, false, stage.warnings);
    const std::string exclusion = epochs.exclusion;
    const report::QualityEntry entry = report::quality_entry(
        engine::bin_epochs(std::move(epochs), choice).description, exclusion, {}, &stage.eeg);
    return {entry.summary, entry.details};
  }

  std::atomic<std::size_t> newest_ = 0;
  std::atomic<std::size_t> running_ = 0;
  std::mutex mutex_;
  // The stages need it for as long as they last.
  engine::Executor executor_{{.is_cancelled = [this] { return running_ != newest_; }}};
  std::deque<PreviewStage> stages_;
};

PipelinePreview::PipelinePreview() : workbench_(std::make_unique<Workbench>()) {}
PipelinePreview::~PipelinePreview() = default;

std::string PipelinePreview::json(const std::filesystem::path& folder,
                                  const std::vector<Setting>& inputs, const PipelineDraft& draft,
                                  Focus focus) {
  return report::script_json(workbench_->preview(folder, inputs, draft, focus));
}

}  // namespace erpmeter::detail
