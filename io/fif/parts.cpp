#include "io/fif/parts.hpp"

#include <fmt/format.h>

#include "base/os/path.hpp"
#include "base/text.hpp"

namespace erpmeter::io::fif {

const Node* reference_to(Neighbour neighbour, const Node& root) {
  for (const Node* reference : root.blocks(Block::reference)) {
    if (reference->number(Kind::reference_role) == static_cast<int>(neighbour)) return reference;
  }
  return nullptr;
}

// Old files have only the part's number: NAME.fif, NAME-1.fif, NAME-2.fif.
std::filesystem::path path_in(const Node& reference, const std::filesystem::path& own) {
  if (const std::string stored = reference.text(Kind::reference_name); !stored.empty())
    return own.parent_path() / path_of(stored.substr(stored.find_last_of("/\\") + 1));
  const double number = reference.number(Kind::reference_number).value_or(0);
  const bool is_first =
      number == 1 && reference.number(Kind::reference_role) == static_cast<int>(Neighbour::next);
  std::string stem = utf8(own.stem());
  if (!is_first) stem = stem.substr(0, stem.rfind('-'));
  if (number != 0) stem += fmt::format("-{}", number);
  return own.parent_path() / path_of(stem + utf8(own.extension()));
}

}  // namespace erpmeter::io::fif
