// Reads the pieces of one line, and words the errors in it. Blanks between pieces do not count.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/equations/syntax.hpp"

namespace erpmeter::engine {

// "nbin3".
struct NumberedName {
  Subject subject;
  bool is_new;
  Mention mention;
};

class Scanner {
 public:
  Scanner(std::string_view line, std::string_view place);

  [[nodiscard]] int column() const;
  [[nodiscard]] std::string_view rest() const { return rest_; }
  // In any letter case.
  [[nodiscard]] bool starts_with(std::string_view text) const;

  // Each of these takes nothing unless it finds what it looks for.
  bool take(std::string_view text);
  bool take_call(std::string_view name);
  std::string_view take_name();
  std::optional<double> take_number();
  std::optional<NumberedName> take_numbered_name();
  // One word, or anything in quotes.
  std::optional<Mention> take_label();

  void require(std::string_view text);
  // Numbers, ranges, names and labels, such as "1:3, b5, Rare", in brackets or not.
  std::vector<Mention> require_list(Subject subject);
  Mention require_mention(Subject subject);

  [[noreturn]] void expected(std::string_view what) const;
  // For a name such as "B1" or "nb2" where an existing bin or channel must stand.
  [[noreturn]] void refuse_name(Subject subject) const;
  [[noreturn]] void refuse_at(int column, std::string_view message) const;

 private:
  void advance(std::size_t bytes);
  int take_digits();

  std::string_view line_;
  std::string_view place_;
  std::string_view rest_;
};

}  // namespace erpmeter::engine
