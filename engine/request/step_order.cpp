#include "engine/request/step_order.hpp"

namespace erpmeter::engine {
namespace {

bool moves_events(const Action& action) {
  return is_any<ShiftEvents, InsertEvents, Resample, DeleteBreaks, RejectContinuous>(action);
}

bool needs_continuous_data(const Action& action) {
  return moves_events(action) || is_any<MakeEventList, AssignBins, CutEpochs>(action);
}

// What the steps so far have made.
struct Progress {
  bool will_cut_epochs = false;
  const Step* bins = nullptr;  // they have not been undone
  const Step* epochs = nullptr;
  const Step* undoer = nullptr;  // of the last bins
  bool has_skipped_artifacts = false;

  void check(const Action& action) const {
    if (epochs != nullptr && is_any<CutEpochs>(action))
      refuse_usage("the data are epoched already; for other epochs, write a second pipeline");
    if (has_skipped_artifacts && is_any<DetectArtifacts>(action))
      refuse_usage(
          "an earlier step saves reaction times with skip_artifacts, which would miss these; move "
          "it after this one");
    if (epochs != nullptr && needs_continuous_data(action))
      refuse_usage("this step needs continuous data; move it before the epoch step");
    if (epochs == nullptr && will_cut_epochs && needs_epochs(action))
      refuse_usage("this step needs epochs; move it after an epoch step");
  }

  void add(const Step& step) {
    const Action& action = step.action;
    check(action);
    const auto* save = std::get_if<Save>(&action);
    has_skipped_artifacts = has_skipped_artifacts || (save != nullptr && save->skips_artifacts);
    const auto* list = std::get_if<MakeEventList>(&action);
    if ((moves_events(action) || list != nullptr) && std::exchange(bins, nullptr) != nullptr)
      undoer = &step;
    if (list != nullptr && (list->equations.is_given() || list->import.is_given())) bins = &step;
    if (is_any<AssignBins>(action)) bins = &step;
    if (const auto* cut = std::get_if<CutEpochs>(&action)) add_epochs(step, *cut);
  }

  void add_epochs(const Step& step, const CutEpochs& cut) {
    epochs = &step;
    if (cut.events.empty() && bins == nullptr && undoer != nullptr)
      refuse_usage("{} undoes the bins that this step needs; move it before they are assigned",
                   name_of(undoer->action));
    if (!cut.events.empty() && bins != nullptr && is_any<AssignBins>(bins->action))
      refuse_usage("events would replace the bins of the bins step; leave out one of the two");
  }
};

void check_on_copy(const Step& step, const Step* next) {
  if (is_any<TrainIca>(step.action))
    refuse_usage(
        "only the steps before it say copy = true, and it then trains on their copy; leave that "
        "line out here");
  if (is_any<Rereference, ChannelEquations, Interpolate, RemoveComponents>(step.action))
    refuse_usage(
        "this step mixes channels, so weights from the copy would not fit the data; take it "
        "before the copy, without copy = true");
  if (next == nullptr || !(next->is_on_copy || is_any<TrainIca>(next->action)))
    refuse_usage(
        "copy = true is for the steps that come directly before an ica step; put one after them, "
        "or leave that line out");
}

bool says(const TypedStep& step, Text key) {
  const auto setting = std::ranges::find(step.settings, key, &Setting::name);
  return setting != step.settings.end() && parse_truth(key, setting->value);
}

}  // namespace

bool needs_epochs(const Action& action) {
  const auto* save = std::get_if<Save>(&action);
  return is_any<DetectArtifacts, ResetArtifacts, SyncArtifacts>(action) ||
         (save != nullptr && save->what == Saved::artifact_summary);
}

void drop_skipped(std::vector<Step>& steps) {
  bool is_unused = false;
  for (std::size_t i = steps.size(); i-- > 0;) {
    Step& step = steps[i];
    if (!step.is_on_copy) is_unused = step.is_skipped && is_any<TrainIca>(step.action);
    step.is_skipped = step.is_skipped || is_unused;
  }
  std::erase_if(steps, std::mem_fn(&Step::is_skipped));
}

void check_order(const std::vector<Step>& steps) {
  Progress progress{makes_epochs(steps)};
  std::optional<Progress> of_copy;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Step& step = steps[i];
    at_place(step.place, [&] {
      if (!step.is_on_copy) {
        of_copy.reset();
        return progress.add(step);
      }
      check_on_copy(step, i + 1 < steps.size() ? &steps[i + 1] : nullptr);
      if (!of_copy) of_copy = progress;
      of_copy->add(step);
    });
  }
}

bool makes_epochs(const std::vector<Step>& steps) {
  return std::ranges::any_of(
      steps, [](const Step& step) { return is_any<CutEpochs>(step.action) && !step.is_on_copy; });
}

Start start_of(const std::vector<TypedStep>& steps) {
  Start start = Start::either;
  for (const TypedStep& step : steps) {
    if (says(step, "skip")) continue;
    const Action action = action_named(step.kind);
    if (needs_continuous_data(action)) return Start::continuous;
    if (needs_epochs(action)) start = Start::epochs;
  }
  return start;
}

}  // namespace erpmeter::engine
