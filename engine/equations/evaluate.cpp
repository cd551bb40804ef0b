#include "engine/equations/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "base/median.hpp"

namespace erpmeter::engine {
namespace {

void apply_sign(char sign, Slice& left, const Slice& right) {
  const auto apply = [&](auto operation) {
    std::ranges::transform(left, right, left.begin(), operation);
  };
  if (sign == '+') apply(std::plus());
  if (sign == '-') apply(std::minus());
  if (sign == '*') apply(std::multiplies());
  if (sign == '/') apply(std::divides());
  if (sign == '^') apply([](double base, double exponent) { return std::pow(base, exponent); });
}

Slice mean_of(const std::vector<Operand>& operands, bool is_weighted) {
  Slice sums(operands.front().samples.size());
  double weights = 0;
  for (const Operand& operand : operands) {
    const double weight = is_weighted ? operand.trials : 1;
    weights += weight;
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += weight * operand.samples[i];
  }
  for (double& sum : sums) sum = weights == 0 ? 0 : sum / weights;
  return sums;
}

Slice reduced(const std::vector<Operand>& operands, Reduction reduction) {
  Slice result = mean_of(operands, reduction == Reduction::weighted_mean);
  if (reduction == Reduction::mean || reduction == Reduction::weighted_mean) return result;
  std::vector<double> across(operands.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (std::isnan(result[i])) continue;
    double squares = 0;
    for (std::size_t k = 0; k < across.size(); ++k) {
      across[k] = operands[k].samples[i];
      squares += (across[k] - result[i]) * (across[k] - result[i]);
    }
    result[i] = reduction == Reduction::median
                    ? median_of(across)
                    : std::sqrt(squares / static_cast<double>(across.size() - 1));
  }
  return result;
}

bool is_all_finite(const Slice& slice) {
  return std::ranges::all_of(slice, [](double sample) { return std::isfinite(sample); });
}

}  // namespace

Slice evaluate(const Statement& statement, std::size_t size,
               const std::function<Operand(const Mention&)>& fetch,
               std::vector<std::string>& warnings) {
  std::vector<Slice> stack;
  bool had_gaps = false;
  for (const Term& term : statement.expression.terms) {
    std::vector<Operand> operands;
    for (const Mention& mention : term.mentions)
      had_gaps = !is_all_finite(operands.emplace_back(fetch(mention)).samples) || had_gaps;
    switch (term.kind) {
      case Term::Kind::number:
        stack.emplace_back(size, term.number);
        break;
      case Term::Kind::operand:
        stack.push_back(std::move(operands.front().samples));
        break;
      case Term::Kind::reduction:
        stack.push_back(reduced(operands, term.reduction));
        break;
      case Term::Kind::function:
        std::ranges::transform(stack.back(), stack.back().begin(), term.function);
        break;
      case Term::Kind::arithmetic:
        apply_sign(term.sign, stack[stack.size() - 2], stack.back());
        stack.pop_back();
        break;
    }
  }
  if (!had_gaps && !is_all_finite(stack.back())) {
    warnings.push_back(statement.place +
                       " gives samples that are not finite numbers, which count as missing");
  }
  return std::move(stack.back());
}

std::size_t index_of(const Statement& statement, const Mention& mention, std::size_t count,
                     bool is_target) {
  const std::string_view noun = noun_of(statement.subject);
  const auto index = static_cast<std::size_t>(mention.number - 1);
  if (is_target && index > count) {
    refuse_data("{}, column {}: {} {} would leave a gap; expected a number from 1 to {}",
                statement.place, mention.column, noun, mention.number, count + 1);
  }
  if (!is_target && index >= count) {
    refuse_data("{}, column {}: there is no {} {}; expected a number from 1 to {}", statement.place,
                mention.column, noun, mention.number, count);
  }
  return index;
}

}  // namespace erpmeter::engine
