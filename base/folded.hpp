#pragma once

#include <string>
#include <string_view>

namespace erpmeter {

// The form in which labels and file names are compared: trimmed, without letter case, and with
// accents and blanks in one of the forms that Unicode has for them. macOS uses another in file
// names.
std::string folded(std::string_view text);

inline bool same_label(std::string_view a, std::string_view b) {
  return a == b || folded(a) == folded(b);
}

}  // namespace erpmeter
