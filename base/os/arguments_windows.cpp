// The command line, which on Windows no shell has prepared.
#include <corecrt_startup.h>

#include <algorithm>
#include <cstdlib>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "base/os/win32.hpp"

namespace erpmeter {
namespace {

std::string as_meant(const std::string& word) {
  if (word == "/?") return "--help";
  if (word.starts_with("~/") || word.starts_with("~\\"))
    return utf8(detail::home_folder()) + word.substr(1);
  return word;
}

bool names_something(std::string_view word) {
  std::error_code error;
  return std::filesystem::exists(path_of(word), error);
}

// In "D:\My study\" --quiet, Windows takes \" for a quotation mark within the word.
bool has_run_on(std::string_view word) {
  const std::size_t quote = word.find('"');
  if (quote == std::string_view::npos) return false;
  const std::string_view before = word.substr(0, quote);
  const std::string_view after = word.substr(quote + 1);
  const bool is_lone = after.find('"') == std::string_view::npos;
  return (after.empty() || after.starts_with(' ')) &&
         (before.find('\\') != std::string_view::npos || names_something(before) ||
          (is_lone && after.starts_with(" -")));
}

}  // namespace

std::span<const char* const> os::win32::utf8_arguments() {
  static std::vector<std::string> words;
  static std::vector<const char*> pointers;
  _configure_wide_argv(_crt_argv_unexpanded_arguments);
  for (const wchar_t* word : std::span(__wargv, __argc)) words.push_back(as_meant(utf8_of(word)));
  std::ranges::transform(words, std::back_inserter(pointers), &std::string::c_str);
  return pointers;
}

void detail::check_quoting(std::span<const char* const> arguments) {
  for (const std::string_view word : arguments) {
    if (word == "\\")
      refuse_usage(
          "a \\ does not continue a line on Windows; leave it out, and type one long line");
    if (has_run_on(word))
      refuse_usage(
          "{}: after a \\, Windows does not end the quotes; leave out that last \\, or "
          "write / for it",
          word.substr(0, word.find('"')));
    const std::string_view value = word.substr(word.starts_with("--") ? word.find('=') + 1 : 0);
    if (value.starts_with('\'') && !names_something(value))
      refuse_usage("{}: the Command Prompt does not know single quotes; write \" for each", word);
  }
}

}  // namespace erpmeter
