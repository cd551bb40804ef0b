#include "engine/equations/mentions.hpp"

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "engine/data/choices.hpp"
#include "engine/equations/parser.hpp"

namespace erpmeter::engine {
namespace {

// Calls use(subject, mention) for everything that exists before the statement runs, or may.
template <class AnyStatement, class Use>
void for_each_mention(AnyStatement& statement, Use use) {
  if (!statement.builds_new) {
    for (auto& target : statement.targets) use(statement.subject, target);
  }
  for (auto& term : statement.expression.terms) {
    for (auto& mention : term.mentions) {
      use(statement.subject, mention);
      for (auto& channel : mention.group) use(Subject::channel, channel);
    }
  }
}

}  // namespace

bool has_labels(const Statement& statement) {
  bool has_one = false;
  for_each_mention(statement, [&](Subject /*subject*/, const Mention& mention) {
    has_one = has_one || !mention.label.empty();
  });
  return has_one;
}

Statement numbered(Statement statement, const std::vector<std::string>& bins,
                   const std::vector<std::string>& channels) {
  const Chooser bin_chooser("bin", bins);
  const Chooser channel_chooser("channel", channels);
  for_each_mention(statement, [&](Subject subject, Mention& mention) {
    if (mention.label.empty()) return;
    const Chooser& chooser = subject == Subject::bin ? bin_chooser : channel_chooser;
    const auto index = at_place(statement.place, [&] { return chooser.find_label(mention.label); });
    if (!index) {
      refuse_data("{}, column {}: there is no {} \"{}\"; {}", statement.place, mention.column,
                  noun_of(subject), mention.label,
                  suggest(mention.label, subject == Subject::bin ? bins : channels));
    }
    mention.number = *index + 1;
  });
  for (Term& term : statement.expression.terms) {
    std::set<int> seen;
    std::erase_if(term.mentions,
                  [&](const Mention& mention) { return !seen.insert(mention.number).second; });
  }
  return statement;
}

void add_numbering(const Transform& transform, Numbering& numbering) {
  const auto note = [&](Subject subject, const Mention& mention) {
    int& lowest = subject == Subject::bin ? numbering.bin : numbering.channel;
    if (mention.label.empty()) lowest = std::min(lowest, mention.number);
  };
  for (const StatementList& list : parse_equations(transform)) {
    for (const Statement& statement : list.statements) for_each_mention(statement, note);
  }
  if (has_numbers(transform.filter_bins)) numbering.bin = 1;
  if (has_numbers(transform.filter_channels)) numbering.channel = 1;
}

}  // namespace erpmeter::engine
