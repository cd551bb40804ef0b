#include "io/fif/parts.hpp"

#include <fmt/format.h>

#include "base/os/path.hpp"
#include "io/files/companion.hpp"

namespace erpmeter::io::fif {

const Node* reference_to(Neighbour neighbour, const Node& root) {
  for (const Node* reference : root.blocks(Block::reference)) {
    if (reference->number(Kind::reference_role) == static_cast<int>(neighbour)) return reference;
  }
  return nullptr;
}

std::filesystem::path next_part(const Node& root, const std::filesystem::path& own) {
  const Node* reference = reference_to(Neighbour::next, root);
  if (reference == nullptr) return {};
  if (const std::string stored = reference->text(Kind::reference_name); !stored.empty())
    return companion_path(own, stored);
  // Old files have only the part's number: NAME.fif, NAME-1.fif, NAME-2.fif.
  const double number = reference->number(Kind::reference_number).value_or(1);
  const std::string stem = utf8(own.stem());
  return own.parent_path() /
         path_of(fmt::format("{}-{}{}", number == 1 ? stem : stem.substr(0, stem.rfind('-')),
                             number, utf8(own.extension())));
}

}  // namespace erpmeter::io::fif
