#include "io/brainvision/header.hpp"

#include <cmath>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "base/limits.hpp"
#include "io/files/companion.hpp"

namespace erpmeter::io::brainvision {

Header::Header(const ByteSource& file) {
  check_text_size(file.size());
  const std::string text = replaced(valid_utf8(file.start(file.size())), '\r', '\n');
  std::string section;
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t equals = line.find('=');
    if (line.starts_with('[') && line.ends_with(']')) {
      section = lower_ascii(line.substr(1, line.size() - 2));
    } else if (!line.starts_with(';') && equals != std::string_view::npos) {
      values_.emplace(std::pair(section, lower_ascii(trim(line.substr(0, equals)))),
                      trim(line.substr(equals + 1)));
    }
  }
}

std::string Header::text(const std::string& section, const std::string& key) const {
  const auto found = values_.equal_range({section, key});
  return found.first == found.second ? "" : found.first->second;
}

bool Header::says(const std::string& section, const std::string& key,
                  std::string_view lower_case) const {
  return lower_ascii(text(section, key)) == lower_case;
}

std::size_t Header::count(const std::string& section, const std::string& key) const {
  const std::string value = text(section, key);
  constexpr double most = 1e15;
  const double number = value.empty() ? 0 : parse_number(value).value_or(-1);
  if (number < 0 || number > most || number != std::floor(number))
    refuse_data("its {} is \"{}\", which is no count; export it again", key, value);
  return static_cast<std::size_t>(number);
}

std::vector<std::vector<std::string>> Header::entries(const std::string& section,
                                                      std::string_view prefix,
                                                      std::size_t fields) const {
  std::multimap<int, std::vector<std::string>> numbered;
  for (const auto& entry : values_) {
    const std::string& key = entry.first.second;
    const int number =
        (key.starts_with(prefix) ? parse_integer(key.substr(prefix.size())) : std::nullopt)
            .value_or(0);
    if (entry.first.first != section || number < 1) continue;
    std::vector<std::string>& values = numbered.emplace(number, 0)->second;
    for (const std::string_view field : split(entry.second, ','))
      values.push_back(replaced(field, "\\1", ","));
    values.resize(fields);
  }
  std::vector<std::vector<std::string>> list;
  list.reserve(numbered.size());
  for (auto& entry : numbered) list.push_back(std::move(entry.second));
  return list;
}

// Renaming the three files leaves the stored names stale, so the header's own comes first.
std::filesystem::path Header::find_companion(const std::filesystem::path& own,
                                             const std::string& key) const {
  const std::string stored = text(common, key);
  std::filesystem::path named = companion_path(own, stored);
  std::filesystem::path twin = std::filesystem::path(own).replace_extension(named.extension());
  std::error_code error;
  if (!stored.empty() && is_regular_file(twin, error)) return twin;
  return is_regular_file(named, error) ? named : std::filesystem::path();
}

std::filesystem::path Header::companion(const std::filesystem::path& own,
                                        const std::string& key) const {
  std::filesystem::path found = find_companion(own, key);
  if (found.empty())
    refuse_data("its {} \"{}\" is missing; put it beside the .vhdr", key, text(common, key));
  return found;
}

}  // namespace erpmeter::io::brainvision
