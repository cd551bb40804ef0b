// Other programs.
#include <algorithm>

#include "base/os/win32.hpp"
#include "base/text.hpp"
#include "erpmeter/detail/system.hpp"
#include "erpmeter/error.hpp"

// It needs windows.h before it.
#include <shellapi.h>

namespace erpmeter::detail {

// Double quotes suit both PowerShell and the Command Prompt. What PowerShell would still read
// inside them gets its single quotes, within which it also takes curly ones for quotes.
std::string for_shell(std::string_view word) {
  if (is_made_of(word, "+,-./:=_")) return std::string(word);
  const auto has = [&](std::string_view mark) { return word.find(mark) != std::string_view::npos; };
  // A program would read \" as a quotation mark.
  if (!word.ends_with('\\') &&
      std::ranges::none_of(std::initializer_list<std::string_view>{"$", "`", "\"", "“", "”", "„"},
                           has))
    return '"' + std::string(word) + '"';
  std::string text(word);
  for (const std::string_view quote : {"'", "‘", "’", "‚", "‛"})
    text = replaced(text, quote, std::string(quote).append(quote));
  return '\'' + text + '\'';
}

// Loading the shell's library would slow every start.
bool open_in_browser(std::string_view address) {
  HMODULE shell = LoadLibraryExW(L"shell32.dll", nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  auto* function = reinterpret_cast<void*>(GetProcAddress(shell, "ShellExecuteW"));
  if (function == nullptr) return false;
  constexpr std::intptr_t last_error_code = 32;
  HINSTANCE result = reinterpret_cast<decltype(&ShellExecuteW)>(function)(
      nullptr, L"open", path_of(address).c_str(), nullptr, nullptr, SW_SHOWNORMAL);
  return reinterpret_cast<std::intptr_t>(result) > last_error_code;
}

std::filesystem::path home_folder() {
  const std::wstring home = os::win32::variable(L"USERPROFILE");
  return home.empty() ? L"." : home;
}

}  // namespace erpmeter::detail
