// Applies a plan to ERPsets, compiling it once for each time axis that it meets.
#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/tensor.hpp"
#include "engine/data/window_row.hpp"
#include "engine/plan/compiled_plan.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/run/executor.hpp"
#include "engine/scoring/localizer.hpp"
#include "engine/scoring/request_scores.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

// The waveforms of the requests that have one selection.
struct MeasuredWaveforms {
  std::vector<std::size_t> requests;
  Tensor tensor;
};

struct Measurement {
  ErpsetScores scores;
  TimeAxis axis;
  std::vector<MeasuredWaveforms> waveforms;  // only if they are to be kept
};

class Scorer {
 public:
  struct Options {
    bool keeps_waveforms = false;
    std::string contrast{};         // whose difference wave is scored instead of the bins
    bool contrasts_scores = false;  // all bins are scored instead, for the caller to weigh
    WindowFinder find_windows{};    // if the plan has tables of them
  };
  Scorer(const Plan& plan, const Executor& executor, Options options);

  [[nodiscard]] const std::vector<RequestGroup>& groups() const { return groups_; }
  // Null unless the group has a person's localizer.
  [[nodiscard]] const Collapser* collapser_of(std::size_t group) const {
    return collapsers_[group] ? &*collapsers_[group] : nullptr;
  }

  // Scores then lack their baseline levels and times.
  void omit_landmarks() { has_landmarks_ = false; }

  // Later ERPsets are compared with this one. Call it before any thread calls score().
  void set_precedent(ErpsetView first, bool shares_columns);

  // After that: the scores of ERPsets like it then lack their channels, which are costly to copy.
  void omit_usual_channels();

  struct Compilation {
    TimeAxis axis;
    std::vector<CompiledPlan> plans;  // one for each group of requests
  };

  // These are safe to call from several threads. The last two are steps of the first, for callers
  // that go on to resample the epochs behind an ERPset.
  // For one epoch, the scores of the person's `average` give the windows that are their own.
  Measurement score(ErpsetView view, Warnings& warnings,
                    const ErpsetScores* average = nullptr) const;
  std::shared_ptr<const Compilation> compiled_for(const TimeAxis& axis) const;
  Preparation prepare(ErpsetView view, std::size_t group, Warnings& warnings) const;

 private:
  std::vector<Window> own_windows(ErpsetView view, std::size_t group, const Preparation& prepared,
                                  Warnings& warnings) const;

  const Plan& plan_;
  const Executor& executor_;
  Options options_;
  bool has_landmarks_ = true;
  std::vector<RequestGroup> groups_;
  std::vector<Transformer> transformers_;  // of each group
  std::vector<std::optional<Collapser>> collapsers_;
  std::vector<Precedent> precedents_;
  std::vector<std::vector<RequestScores>> descriptions_;  // of each precedent
  Erpset first_;                                          // without samples
  mutable std::mutex mutex_;
  mutable std::deque<std::shared_ptr<const Compilation>> recent_;
};

}  // namespace erpmeter::engine
