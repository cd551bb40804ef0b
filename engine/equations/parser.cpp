#include "engine/equations/parser.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/equations/expression_parser.hpp"
#include "engine/equations/mentions.hpp"

namespace erpmeter::engine {
namespace {

std::vector<Mention> two_bins(Scanner& scanner) {
  const Mention first = scanner.require_mention(Subject::bin);
  scanner.require(",");
  return {first, scanner.require_mention(Subject::bin)};
}

void parse_label_change(Scanner& scanner, Statement& statement) {
  statement.targets = {scanner.require_mention(Subject::bin)};
  scanner.require(",");
  const std::string_view rest = scanner.rest();
  std::string_view label = trim(rest.substr(0, rest.rfind(')')));
  scanner.take(lower_ascii(label));
  if (label.size() > 1 && label.starts_with('\'') && label.ends_with('\''))
    label = label.substr(1, label.size() - 2);
  statement.label = label;
}

// False if the line is no command.
bool parse_command(Scanner& scanner, Statement& statement) {
  if (scanner.take_call("changebinlabel")) {
    statement.kind = Statement::Kind::change_label;
    parse_label_change(scanner, statement);
  } else if (scanner.take_call("swapbinlabel")) {
    statement.kind = Statement::Kind::swap_labels;
    statement.targets = two_bins(scanner);
  } else if (scanner.take_call("swapbindata")) {
    statement.kind = Statement::Kind::swap_data;
    statement.targets = two_bins(scanner);
  } else if (scanner.take_call("delerpchan")) {
    statement.kind = Statement::Kind::delete_channels;
    statement.subject = Subject::channel;
    statement.targets = scanner.require_list(Subject::channel);
  } else if (scanner.take_call("chreref")) {
    statement.kind = Statement::Kind::rereference;
    statement.subject = Subject::channel;
    statement.expression = parse_expression(scanner, Subject::channel, {});
    if (scanner.take(",")) statement.targets = scanner.require_list(Subject::channel);
  } else {
    return false;
  }
  scanner.require(")");
  return true;
}

void require_end(Scanner& scanner, std::string_view otherwise) {
  scanner.take(";");
  if (!scanner.rest().empty()) scanner.expected(otherwise);
}

void parse_assignment(Scanner& scanner, const NumberedName& target, const ChannelGroups& groups,
                      Statement& statement) {
  statement.subject = target.subject;
  statement.builds_new = target.is_new;
  statement.targets = {target.mention};
  scanner.require("=");
  const std::string_view start = scanner.rest();
  statement.expression = parse_expression(scanner, target.subject, groups);
  statement.right_side = trim(start.substr(0, scanner.rest().data() - start.data()));
  if (!scanner.take("label")) {
    return require_end(scanner, has_labels(statement)
                                    ? "an operator, or quotes around a label that has blanks"
                                    : "an operator, \"label\" or the end of the line");
  }
  scanner.take("=");
  statement.label = scanner.rest();
}

class ListParser {
 public:
  // A file is one list, as in ERPLAB.
  void add_file(const EquationList& file, Subject subject) {
    if (file.path.empty() && file.text.empty()) return;
    const std::string name =
        file.path.empty() ? fmt::format("{}-equations", noun_of(subject)) : utf8(file.path);
    const std::size_t before = lists_.size();
    is_closed_ = true;
    std::string_view text = file.text;
    for (int number = 1; !text.empty(); ++number) {
      const std::size_t end = std::min(text.find('\n'), text.size());
      const std::string place = fmt::format("{}: line {}", name, number);
      add_line(text.substr(0, end), place);
      text.remove_prefix(std::min(end + 1, text.size()));
      if (lists_.size() > before && lists_.back().subject != subject) {
        refuse_usage("{}, column 1: expected a {} equation; give this one with --{}-equations",
                     place, noun_of(subject), noun_of(lists_.back().subject));
      }
      if (lists_.size() > before + 1) {
        refuse_usage(
            "{0}, column 1: expected a target like those above; a list either builds new {1}s or "
            "changes {1}s, so use one style",
            place, noun_of(subject));
      }
    }
    if (lists_.size() == before)
      refuse_usage("{}: there is no equation; write one on each line", name);
    close();
  }

  // A line of another subject or style starts another list.
  void add_line(std::string_view line, const std::string& place) {
    Scanner scanner(line, place);
    if (scanner.rest().empty() || scanner.take("#") || scanner.take("%")) return;
    if (scanner.take("preparecontraipsi")) {
      require_end(scanner, "the end of the line");
      contra_ipsi_place_ = place;
      return attach_contra_ipsi();
    }
    Statement statement;
    statement.place = place;
    statement.source = trim(line);
    if (const std::optional<NumberedName> target = scanner.take_numbered_name()) {
      parse_assignment(scanner, *target, groups_, statement);
    } else if (parse_command(scanner, statement)) {
      require_end(scanner, "the end of the line");
    } else {
      return define_group(scanner);
    }
    if (is_closed_ || lists_.back().subject != statement.subject ||
        lists_.back().builds_new != statement.builds_new)
      lists_.push_back({statement.subject, statement.builds_new, false, {}});
    is_closed_ = false;
    lists_.back().statements.push_back(std::move(statement));
    attach_contra_ipsi();
  }

  std::vector<StatementList> finish() && {
    close();
    return std::move(lists_);
  }

 private:
  void define_group(Scanner& scanner) {
    Scanner ahead = scanner;
    const std::string name(ahead.take_name());
    if (name.empty() || !ahead.take("="))
      scanner.expected("a target such as b3 or ch5, a command, or a group such as LH = [1 4]");
    // Only brackets tell a group of labels from an equation whose target is a label.
    const bool has_numbers = Scanner(ahead).take_number() || ahead.starts_with("ch");
    if (!ahead.starts_with("[") &&
        (!has_numbers || ahead.rest().find_first_of("+-*/") != std::string_view::npos)) {
      scanner.refuse_at(scanner.column(),
                        fmt::format("a target has a number, as in b3 = Rare - Frequent label {0}; "
                                    "a group has brackets, as in {0} = [F3 C3]",
                                    name));
    }
    groups_[name] = ahead.require_list(Subject::channel);
    require_end(ahead, "the end of the line");
  }

  // The word may stand anywhere in its list.
  void attach_contra_ipsi() {
    if (contra_ipsi_place_.empty() || is_closed_) return;
    if (lists_.back().subject != Subject::bin || !lists_.back().builds_new) return;
    lists_.back().restores_montage = true;
    contra_ipsi_place_.clear();
  }

  void close() {
    is_closed_ = true;
    if (!contra_ipsi_place_.empty()) {
      refuse_usage(
          "{}, column 1: prepareContraIpsi needs equations for new bins, such as nb1 = (b1@RH + "
          "b2@LH)/2",
          contra_ipsi_place_);
    }
  }

  std::vector<StatementList> lists_;
  ChannelGroups groups_;
  std::string contra_ipsi_place_;
  bool is_closed_ = true;
};

}  // namespace

std::vector<StatementList> parse_equations(const Transform& transform) {
  ListParser parser;
  parser.add_file(transform.channel_equations, Subject::channel);
  parser.add_file(transform.bin_equations, Subject::bin);
  for (const std::string& line : transform.equations)
    parser.add_line(line, fmt::format("equation \"{:.80}\"", line));
  return std::move(parser).finish();
}

}  // namespace erpmeter::engine
