#include "engine/multiverse/cell_tests.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "base/sum.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/resampling/leave_one_out.hpp"
#include "engine/run/in_order.hpp"
#include "engine/scoring/results.hpp"
#include "engine/scoring/scorer.hpp"

namespace erpmeter::engine {
namespace {

using FilesOfGroups = std::vector<std::vector<std::size_t>>;

FilesOfGroups people_in_every_part(const GroupTensors& study, const StudyDesign& design) {
  FilesOfGroups files(design.group_count());
  for (std::size_t file = 0; file < study.members().size(); ++file) {
    if (std::ranges::all_of(study.parts(),
                            [&](const GroupPart& part) { return part.has_every_bin(file); }))
      files[design.group_of_file[file]].push_back(file);
  }
  for (std::size_t group = 0; group < files.size(); ++group) {
    if (files[group].size() < 2)
      refuse_data(
          "{} has {} with the bins of every cell, but needs two; add files, or lower "
          "--min-trials",
          design.group_names.empty() ? "the study" : "group " + design.group_names[group],
          counted(files[group].size(), "ERPset"));
  }
  return files;
}

// `size` is that of the largest score behind these, to tell rounding from spread.
Estimate mean_of_people(std::span<const double> scores, double size) {
  const auto people = static_cast<double>(scores.size());
  const double mean = added_up(scores) / people;
  const double squares =
      added_up(scores, [&](double score) { return (score - mean) * (score - mean); });
  if (is_rounding(squares, people, size)) return {mean, 0, people};
  return {mean, std::sqrt(squares / (people - 1) / people), people};
}

// Scores and tests cells whose waveforms are those of one part.
class PartTester {
 public:
  PartTester(const Executor& executor, const GroupPart& part, const FilesOfGroups& files,
             bool is_jackknifed)
      : executor_(executor),
        waveforms_(part.tensor.waveforms()),
        terms_(part.terms.empty() ? std::vector<ContrastTerm>(1) : part.terms),
        files_(files),
        is_jackknifed_(is_jackknifed),
        pools_{files.size() * terms_.size(), std::vector(waveforms_.count, Pools::none),
               part.tensor.stored_bins()} {
    for (ContrastTerm& term : terms_) term.bin = part.tensor.place_of(term.bin);
    for (std::size_t pool = 0; pool < pools_.count; ++pool) {
      for (const std::size_t file : files[pool / terms_.size()])
        pools_.of_block[waveform_of(file, terms_[pool % terms_.size()])] = static_cast<int>(pool);
    }
  }

  [[nodiscard]] LeftOutScores score(const CompiledPlan& plan) const {
    if (is_jackknifed_) return leave_one_out(executor_, plan, waveforms_, 1, pools_);
    LeftOutScores own{room_for_scores(plan, waveforms_.count), {}};
    executor_.measure(plan, waveforms_, results_in(own.left_out));
    return own;
  }

  void test(const LeftOutScores& all, std::size_t measure, double sign, double* scores,
            CellTest& cell) const {
    std::array<Estimate, 2> means{};
    for (std::size_t group = 0; group < files_.size(); ++group) {
      const std::span own(scores, files_[group].size());
      double size = weigh(all.left_out, measure, group, sign, own, cell);
      if (is_jackknifed_) {
        retrieve(all.whole, measure, group, sign, own, cell);
        size *= static_cast<double>(own.size() - 1);
      }
      means.at(group) = mean_of_people(own, size);
      scores += own.size();
    }
    cell.test =
        files_.size() == 1 ? test_against_zero(means[0]) : test_two_groups(means[0], means[1]);
  }

 private:
  [[nodiscard]] std::size_t waveform_of(std::size_t file, const ContrastTerm& term) const {
    return file * pools_.bins + term.bin;
  }

  // Returns the size of the largest term.
  double weigh(const Scores& all, std::size_t measure, std::size_t group, double sign,
               std::span<double> sums, CellTest& cell) const {
    const double* values = all.values.data() + measure * all.waveforms;
    const Status* statuses = all.statuses.data() + measure * all.waveforms;
    double size = 0;
    Status worst = cell.status;
    std::ranges::fill(sums, 0);
    for (const ContrastTerm& term : terms_) {
      for (std::size_t person = 0; person < sums.size(); ++person) {
        const std::size_t waveform = waveform_of(files_[group][person], term);
        const double weighted = sign * term.weight * values[waveform];
        sums[person] += weighted;
        size = std::max(size, std::abs(weighted));
        worst = std::max(worst, statuses[waveform]);
      }
    }
    cell.status = worst;
    cell.unscored += std::ranges::count_if(sums, [](double sum) { return std::isnan(sum); });
    return size;
  }

  void retrieve(const Scores& wholes, std::size_t measure, std::size_t group, double sign,
                std::span<double> left_out, CellTest& cell) const {
    double whole = 0;
    std::size_t place = measure * wholes.waveforms + group * terms_.size();
    for (const ContrastTerm& term : terms_) {
      whole += sign * term.weight * wholes.values[place];
      cell.status = std::max(cell.status, wholes.statuses[place++]);
    }
    const double mean = mean_of(left_out);
    for (double& score : left_out)
      score = retrieved_score(score, mean, left_out.size()) + (whole - mean);
  }

  const Executor& executor_;
  lanes::Waveforms waveforms_;
  std::vector<ContrastTerm> terms_;  // whose bins are places among the stored ones
  const FilesOfGroups& files_;
  bool is_jackknifed_;
  Pools pools_;
};

// Cells that are compiled into one plan.
struct CellBatch {
  std::size_t part;
  std::span<const std::size_t> cells;
};

// In the order of their parts and then their windows, so that those of a batch share their traces,
// running areas and means.
std::vector<CellBatch> batch_cells(const Multiverse& multiverse, const GroupTensors& study,
                                   std::vector<std::size_t>& order) {
  constexpr std::size_t scores_per_batch = 1 << 15;
  const std::size_t cells_per_batch = std::clamp<std::size_t>(
      scores_per_batch / study.parts().front().tensor.waveforms().count, 16, 512);
  std::vector<std::size_t> part_of_request(multiverse.plan.requests.size());
  for (std::size_t part = 0; part < study.parts().size(); ++part) {
    for (const std::size_t request : study.parts()[part].group.requests)
      part_of_request[request] = part;
  }
  const auto part_of = [&](std::size_t cell) {
    return part_of_request[multiverse.cells[cell].request];
  };
  order.resize(multiverse.cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t cell) {
    const Window& window = multiverse.cells[cell].window;
    return std::tuple(part_of(cell), window.start_ms, window.end_ms.value_or(0));
  });
  std::vector<CellBatch> batches;
  for (const std::size_t& cell : order) {
    if (batches.empty() || batches.back().part != part_of(cell) ||
        batches.back().cells.size() == cells_per_batch)
      batches.push_back({part_of(cell), {&cell, 0}});
    batches.back().cells = {batches.back().cells.data(), &cell + 1};
  }
  return batches;
}

}  // namespace

bool is_negated(const Measure& measure) {
  return facts_of(measure.kind).quantity == Quantity::area && looks_downward(measure);
}

TestedCells test_cells(const Executor& executor, const Multiverse& multiverse, const Plan& plan,
                       const GroupTensors& study, const StudyDesign& design, bool is_jackknifed) {
  const FilesOfGroups files = people_in_every_part(study, design);
  TestedCells tested;
  for (const std::vector<std::size_t>& group : files)
    tested.people += tested.group_sizes.emplace_back(group.size());
  tested.cells.resize(multiverse.cells.size());
  tested.scores.resize(tested.cells.size() * tested.people);
  std::vector<PartTester> testers;
  for (const GroupPart& part : study.parts())
    testers.emplace_back(executor, part, files, is_jackknifed);

  std::vector<std::size_t> order;
  const std::vector<CellBatch> batches = batch_cells(multiverse, study, order);
  const auto test_batch = [&](std::size_t index) {
    const CellBatch& batch = batches[index];
    std::vector<Measure> measures;
    measures.reserve(batch.cells.size());
    for (const std::size_t cell : batch.cells)
      measures.push_back(measure_of(multiverse.cells[cell], plan));
    CompiledPlan compiled = compile(measures, study.first().axis);
    const LeftOutScores scores = testers[batch.part].score(compiled);
    for (std::size_t m = 0; m < measures.size(); ++m) {
      CellTest& cell = tested.cells[batch.cells[m]];
      cell.window = window_as_measured(measures[m], compiled.placements[m]);
      testers[batch.part].test(scores, m, is_negated(measures[m]) ? -1 : 1,
                               tested.scores.data() + batch.cells[m] * tested.people, cell);
    }
    return std::move(compiled.warnings);
  };
  for_each_in_order(executor, 0, batches.size(), test_batch, [&](auto& warnings) {
    std::ranges::move(warnings.take(), std::back_inserter(tested.warnings));
  });
  return tested;
}

}  // namespace erpmeter::engine
