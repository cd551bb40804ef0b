// BrainVision's header and marker files: sections of key=value lines.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/byte_source.hpp"

namespace erpmeter::io::brainvision {

class Header {
 public:
  explicit Header(const ByteSource& file);

  // Sections and keys are in lower case. A missing one is empty.
  [[nodiscard]] std::string text(const std::string& section, const std::string& key) const;
  [[nodiscard]] bool says(const std::string& section, const std::string& key,
                          std::string_view lower_case) const;
  [[nodiscard]] std::size_t count(const std::string& section, const std::string& key) const;
  // The fields of the entries PREFIX1, PREFIX2..., with empty ones added to make `fields`.
  [[nodiscard]] std::vector<std::vector<std::string>> entries(const std::string& section,
                                                              std::string_view prefix,
                                                              std::size_t fields) const;

  // The data or marker file that `key` names. If it is missing, the first is empty and the second
  // refuses.
  [[nodiscard]] std::filesystem::path find_companion(const std::filesystem::path& own,
                                                     const std::string& key) const;
  [[nodiscard]] std::filesystem::path companion(const std::filesystem::path& own,
                                                const std::string& key) const;

 private:
  // Marker files that were joined by hand repeat their numbers.
  std::multimap<std::pair<std::string, std::string>, std::string> values_;
};

inline const std::string common = "common infos";

}  // namespace erpmeter::io::brainvision
