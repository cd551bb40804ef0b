// How the rows of a table name people.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/caller.hpp"
#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "engine/data/member.hpp"

namespace erpmeter::io {

// The form in which names are compared.
inline std::string person_key(std::string_view name) {
  return utf8(path_of(replaced(folded(name), '\\', '/')).lexically_normal());
}

// What a table may call a person, the most specific first. The last is BIDS' sub-01 of
// sub-01_task-p3.erp.
inline std::vector<std::string> names_of(const engine::Member& member, const Caller& caller) {
  std::error_code error;
  const std::string stem = utf8(member.path.stem());
  return {utf8(member.path),
          utf8(std::filesystem::absolute(caller.locate(member.path), error)),
          utf8(member.path.filename()),
          stem,
          member.name,
          stem.starts_with("sub-") ? stem.substr(0, stem.find('_')) : ""};
}

}  // namespace erpmeter::io
