#include "io/text/text_file.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "io/text/workbook_reader.hpp"

namespace erpmeter::io {
namespace {

std::u32string decode_utf16(std::string_view bytes, bool is_big_endian) {
  std::u32string units;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const char32_t first = static_cast<unsigned char>(bytes[i]);
    const char32_t second = static_cast<unsigned char>(bytes[i + 1]);
    units += static_cast<char32_t>(is_big_endian ? first << 8 | second : second << 8 | first);
  }
  return units;
}

std::string text_of_file(const std::filesystem::path& path, bool may_be_workbook,
                         const Caller& caller) {
  const os::File file = os::File::open_for_reading(caller.locate(path));
  check_text_size(file.size());
  const Buffer<char> contents = file.read_to_end();
  const std::string_view bytes(contents.data(), contents.size());
  if (may_be_workbook && bytes.starts_with("\xD0\xCF\x11\xE0"))
    refuse_data(
        "this is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV");
  std::vector<std::string> warnings;
  std::string text = may_be_workbook && bytes.starts_with("PK\3\4")
                         ? workbook_as_text(file, warnings)
                         : decode_text(bytes, warnings);
  for (const std::string& warning : warnings)
    caller.warn(fmt::format("{}: {}", utf8(path), warning));
  return text;
}

}  // namespace

std::string read_text_file(const std::filesystem::path& path, const Caller& caller) {
  return text_of_file(path, false, caller);
}

std::string read_table_file(const std::filesystem::path& path, const Caller& caller) {
  return text_of_file(path, true, caller);
}

std::string decode_text(std::string_view bytes, std::vector<std::string>& warnings) {
  check_text_size(bytes.size());
  // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
  const bool is_big_endian = bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0');
  const bool is_utf16 = is_big_endian || bytes.starts_with("\xFF\xFE") || bytes.find('\0') == 1;
  std::u32string characters =
      is_utf16 ? decode_utf16(bytes, is_big_endian) : decode_utf8_or_windows(bytes);
  // Old editors end a file with Ctrl-Z, and joining files leaves marks in the middle.
  characters.erase(characters.find_last_not_of(std::u32string_view(U"\0\x1A", 2)) + 1);
  std::erase(characters, U'\uFEFF');
  if (std::ranges::count(characters, 0) > 0)
    refuse_data("this is not a text file; save it as plain text (UTF-8)");
  if (!is_utf16 && !decode_utf8(bytes)) {
    warnings.emplace_back(
        "it is not UTF-8, so it is read as Windows-1252; if accents come out wrong, save it as "
        "UTF-8");
  }

  std::string text;
  char before = '\0';
  for (const char c : encode_utf8(characters)) {
    if (c != '\n' || before != '\r') text += c == '\r' ? '\n' : c;
    before = c;
  }
  return text;
}

}  // namespace erpmeter::io
