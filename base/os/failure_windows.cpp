#include <array>

#include "base/os/failure.hpp"
#include "base/os/win32.hpp"
#include "base/text.hpp"

namespace erpmeter::os {

// Common failures get the words of other systems. Windows' own are in the user's language, and
// message() would give them in a code page.
std::string reason_of(std::error_code error) {
  const std::error_condition common = error.default_error_condition();
  if (common.category() == std::generic_category()) return common.message();
  std::array<wchar_t, 512> text{};
  const DWORD size = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS,
                                    nullptr, error.value(), 0, text.data(), text.size(), nullptr);
  if (size == 0) return "Windows error " + std::to_string(error.value());
  return std::string(trim(win32::utf8_of({text.data(), size})));
}

std::string last_failure() {
  return reason_of({static_cast<int>(GetLastError()), std::system_category()});
}

}  // namespace erpmeter::os
