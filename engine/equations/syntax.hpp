// ERPLAB's bin and channel equations, parsed.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::engine {

enum class Subject : std::uint8_t { bin, channel };

inline std::string_view noun_of(Subject subject) {
  return subject == Subject::bin ? "bin" : "channel";
}

// A bin or channel, by its number from 1 or by its label.
struct Mention {
  int number = 0;  // for a label, 0 until the ERPset is known
  int column = 0;
  std::string label{};
  std::vector<Mention> group{};  // the channels of b1@LH; empty for all
};

enum class Reduction : std::uint8_t { mean, weighted_mean, median, sd };

// One step of an expression in postfix order.
struct Term {
  enum class Kind : std::uint8_t { number, operand, reduction, function, arithmetic };
  Kind kind = Kind::number;
  double number = 0;
  std::vector<Mention> mentions{};  // an operand has one
  Reduction reduction = Reduction::mean;
  double (*function)(double) = nullptr;
  char sign = 0;  // + - * / ^
};

struct Expression {
  std::vector<Term> terms;
  bool is_affine = true;  // so that it commutes with averaging
};

struct Statement {
  enum class Kind : std::uint8_t {
    assignment,
    change_label,
    swap_labels,
    swap_data,
    delete_channels,
    rereference,
  };
  Kind kind = Kind::assignment;
  Subject subject = Subject::bin;
  bool builds_new = false;       // nb1 rather than b1
  std::string place;             // the file and line, for messages
  std::string source;            // the line
  std::vector<Mention> targets;  // or a command's arguments
  Expression expression;
  std::string right_side;
  std::string label;
};

// Statements of one subject and one style, which run together.
struct StatementList {
  Subject subject = Subject::bin;
  bool builds_new = false;
  bool restores_montage = false;
  std::vector<Statement> statements;
};

}  // namespace erpmeter::engine
