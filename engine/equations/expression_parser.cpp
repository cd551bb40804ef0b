#include "engine/equations/expression_parser.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <set>

#include "base/errors.hpp"
#include "base/folded.hpp"

namespace erpmeter::engine {
namespace {

constexpr int deepest_nesting = 64;

struct Function {
  std::string_view name;
  double (*apply)(double);
};

constexpr auto functions = std::to_array<Function>({
    {"abs", [](double x) { return std::abs(x); }},
    {"sqrt", [](double x) { return std::sqrt(x); }},
    {"exp", [](double x) { return std::exp(x); }},
    {"log", [](double x) { return std::log(x); }},
    {"log10", [](double x) { return std::log10(x); }},
    {"sin", [](double x) { return std::sin(x); }},
    {"cos", [](double x) { return std::cos(x); }},
    {"tan", [](double x) { return std::tan(x); }},
    {"round", [](double x) { return std::round(x); }},
    {"sign", [](double x) { return x == 0 || std::isnan(x) ? x : std::copysign(1.0, x); }},
});

struct ListFunction {
  std::string_view name;
  Subject subject;
  Reduction reduction;
};

constexpr auto list_functions = std::to_array<ListFunction>({
    {"wavgbin", Subject::bin, Reduction::weighted_mean},
    {"avgbin", Subject::bin, Reduction::mean},
    {"medianbin", Subject::bin, Reduction::median},
    {"stdbin", Subject::bin, Reduction::sd},
    {"avgchan", Subject::channel, Reduction::mean},
    {"mgfperp", Subject::channel, Reduction::sd},
});

// Each rule returns whether its value depends on the data.
class ExpressionParser {
 public:
  ExpressionParser(Scanner& scanner, Subject subject, const ChannelGroups& groups)
      : scanner_(scanner), subject_(subject), groups_(groups) {}

  Expression parse() && {
    const int start = scanner_.column();
    const bool has_data = sum();
    if (subject_ == Subject::bin) {
      if (!has_data) scanner_.refuse_at(start, "expected a bin, such as b1, on the right side");
      const std::vector<Term>& terms = result_.terms;
      if (terms.size() > 1 && std::ranges::count(terms, Term::Kind::reduction, &Term::kind) > 0) {
        scanner_.refuse_at(
            start,
            "a function of several bins must be the whole right side; give it a line "
            "of its own");
      }
    }
    return std::move(result_);
  }

 private:
  // Also in MATLAB's spelling with a dot.
  char take_sign(std::string_view signs) {
    for (const char sign : signs) {
      if (scanner_.take({&sign, 1}) ||
          (sign != '+' && sign != '-' && scanner_.take(std::string{'.', sign})))
        return sign;
    }
    return 0;
  }

  bool combine(char sign, bool left, bool right) {
    const bool is_affine = sign == '+' || sign == '-' || (sign == '*' && !(left && right)) ||
                           (sign == '/' && !right) || !(left || right);
    result_.is_affine = result_.is_affine && is_affine;
    result_.terms.push_back({.kind = Term::Kind::arithmetic, .sign = sign});
    return left || right;
  }

  template <class Operand>
  bool chain(std::string_view signs, bool left, Operand operand) {
    while (const char sign = take_sign(signs)) left = combine(sign, left, operand());
    return left;
  }

  template <class Operand>
  bool with_signs(Operand operand) {
    bool is_negated = false;
    while (const char sign = take_sign("+-")) is_negated = is_negated != (sign == '-');
    const bool has_data = operand();
    if (!is_negated) return has_data;
    result_.terms.push_back({.number = -1});
    return combine('*', has_data, false);
  }

  bool sum() {
    return chain("+-", product(), [this] { return product(); });
  }

  bool product() {
    const auto factor = [this] { return with_signs([this] { return power(); }); };
    return chain("*/", factor(), factor);
  }

  bool power() {
    return chain("^", primary(), [this] { return with_signs([this] { return primary(); }); });
  }

  bool nested() {
    if (++depth_ > deepest_nesting) {
      scanner_.refuse_at(scanner_.column(),
                         fmt::format("parentheses are nested more than {} deep; split the equation",
                                     deepest_nesting));
    }
    const bool has_data = sum();
    if (!scanner_.take(")")) scanner_.expected("an operator or \")\"");
    --depth_;
    return has_data;
  }

  bool primary() {
    if (scanner_.take("(")) return nested();
    if (const std::optional<double> number = scanner_.take_number()) {
      if (const std::string_view rest = scanner_.rest();
          rest.size() > 1 && rest[0] == ',' && rest[1] >= '0' && rest[1] <= '9')
        scanner_.refuse_at(scanner_.column(),
                           "a number has a comma; write it with a point, like 0.5");
      result_.terms.push_back({.number = *number});
      return false;
    }
    if (Scanner(scanner_).take_numbered_name()) return operand(scanner_.require_mention(subject_));
    for (const Function& function : functions) {
      if (!scanner_.take_call(function.name)) continue;
      const bool has_data = nested();
      result_.is_affine = result_.is_affine && !has_data;
      result_.terms.push_back({.kind = Term::Kind::function, .function = function.apply});
      return has_data;
    }
    for (const ListFunction& function : list_functions) {
      if (function.subject == subject_ && scanner_.take_call(function.name))
        return reduce(function);
    }
    return constant_or_label();
  }

  bool constant_or_label() {
    Scanner ahead = scanner_;
    const std::string name = lower_ascii(ahead.take_name());
    if (name == "pi") {
      scanner_ = ahead;
      result_.terms.push_back({.number = std::numbers::pi});
      return false;
    }
    if (name.empty() || !ahead.take("(")) {
      if (const std::optional<Mention> label = scanner_.take_label()) return operand(*label);
      scanner_.expected(subject_ == Subject::bin ? "a bin such as b1, a number or \"(\""
                                                 : "a channel such as ch1, a number or \"(\"");
    }
    std::vector<std::string> names;
    for (const ListFunction& function : list_functions) {
      if (function.subject == subject_) names.emplace_back(function.name);
    }
    for (const Function& function : functions) names.emplace_back(function.name);
    if (name == "mean" || name == "avg" || name == "average")
      names = {subject_ == Subject::bin ? "avgbin" : "avgchan"};
    scanner_.refuse_at(scanner_.column(),
                       fmt::format("unknown function \"{}\"; {}", name, suggest(name, names)));
  }

  bool operand(Mention mention) {
    if (subject_ == Subject::bin && scanner_.take("@")) {
      Scanner ahead = scanner_;
      const auto group = groups_.find(ahead.take_name());
      if (group == groups_.end())
        scanner_.expected("a channel group that an earlier line defines, such as LH = [1 4]");
      scanner_ = ahead;
      mention.group = group->second;
    }
    result_.terms.push_back({.kind = Term::Kind::operand, .mentions = {mention}});
    return true;
  }

  bool reduce(const ListFunction& function) {
    const int start = scanner_.column();
    std::vector<Mention> list = scanner_.require_list(subject_);
    scanner_.require(")");
    std::set<std::pair<int, std::string>> seen;
    std::erase_if(list, [&](const Mention& mention) {
      return !seen.emplace(mention.number, folded(mention.label)).second;
    });
    if (list.size() < 2 && function.name != "avgchan")
      scanner_.refuse_at(start,
                         fmt::format("expected two different {}s or more", noun_of(subject_)));
    const Reduction reduction = function.reduction;
    result_.is_affine = result_.is_affine &&
                        (reduction == Reduction::mean || reduction == Reduction::weighted_mean);
    result_.terms.push_back(
        {.kind = Term::Kind::reduction, .mentions = list, .reduction = reduction});
    return true;
  }

  Scanner& scanner_;
  Subject subject_;
  const ChannelGroups& groups_;
  Expression result_;
  int depth_ = 0;
};

}  // namespace

Expression parse_expression(Scanner& scanner, Subject subject, const ChannelGroups& groups) {
  return ExpressionParser(scanner, subject, groups).parse();
}

}  // namespace erpmeter::engine
