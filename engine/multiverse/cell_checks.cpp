#include "engine/multiverse/cell_checks.hpp"

#include <map>

#include "base/errors.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/run/in_order.hpp"
#include "engine/transform/filter_response.hpp"

namespace erpmeter::engine {
namespace {

// Naming every cell beforehand would take longer than checking it.
template <class Find, class Check>
void naming_cell(const Multiverse& multiverse, Find find_cell, Check check) {
  try {
    check();
  } catch (const Error&) {
    at_place(multiverse.name_of(find_cell()), [] { throw; });
  }
}

void check_part(const GroupPart& part, const Measure& measure, bool has_groups) {
  const Tensor::Shape& shape = part.tensor.shape();
  if (part.has_contrast_of_cells())
    refuse_usage(
        "its contrast names channels, but a cell is at one; make their difference with --equation");
  if (shape.channels > 1)
    refuse_usage(
        "it has {} channels, but a cell is at one; list them under [choices], give each a --choice "
        "of its own, or average them with --cluster",
        shape.channels);
  if (part.terms.empty() && shape.bins > 1)
    refuse_usage("it has {} bins; compare two with --contrast, or choose one with --bins",
                 shape.bins);
  const bool is_against_zero = !has_groups && (part.terms.empty() || !sums_to_zero(part.terms));
  if (is_against_zero && !is_linear(measure))
    refuse_usage(
        "{} is not zero even in noise, so it cannot be tested against zero; compare bins with "
        "--contrast, or people with --groups",
        specific_name(measure));
}

}  // namespace

void check_cells(const Executor& executor, const Multiverse& multiverse, const Plan& plan,
                 const TimeAxis& axis) {
  std::map<std::pair<int, Convention>, Grid> grids;
  std::vector<const Grid*> grid_of_request;
  std::vector<const Transform*> designed;
  for (const Request& request : plan.requests) {
    const auto check = [&] {
      const Measure& measure = request.measure;
      grid_of_request.push_back(&grids
                                     .try_emplace({measure.interp, measure.convention}, axis,
                                                  measure.interp, measure.convention)
                                     .first->second);
      const auto is_same = [&](const Transform* other) { return *other == request.transform; };
      if (std::ranges::any_of(designed, is_same)) return;
      std::vector<std::string> given_later;
      design_filters(*designed.emplace_back(&request.transform), axis, given_later);
    };
    naming_cell(
        multiverse, [&] { return multiverse.first_cell_of(&request - plan.requests.data()); },
        check);
  }

  constexpr std::size_t cells_per_task = 1024;
  const std::size_t cells = multiverse.cells.size();
  const auto place_some = [&](std::size_t task) {
    std::vector<std::string> given_later;
    for (std::size_t i = task * cells_per_task; i < std::min(cells, (task + 1) * cells_per_task);
         ++i) {
      const Multiverse::Cell& cell = multiverse.cells[i];
      naming_cell(
          multiverse, [i] { return i; },
          [&] {
            place(with_fixed_window(measure_of(cell, plan)), axis, *grid_of_request[cell.request],
                  given_later);
          });
    }
    return true;
  };
  for_each_in_order(executor, 0, (cells - 1) / cells_per_task + 1, place_some,
                    [](Outcome<bool>& outcome) { outcome.take(); });
}

void check_parts(const Multiverse& multiverse, const GroupTensors& study, bool has_groups) {
  for (const GroupPart& part : study.parts()) {
    for (std::size_t m = 0; m < part.group.measures.size(); ++m) {
      naming_cell(
          multiverse, [&] { return multiverse.first_cell_of(part.group.requests[m]); },
          [&] { check_part(part, part.group.measures[m], has_groups); });
    }
  }
}

}  // namespace erpmeter::engine
