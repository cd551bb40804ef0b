#include "base/folded.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "base/text.hpp"

namespace erpmeter {

std::string folded(std::string_view text) {
  text = trim(text);
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return lower_ascii(text);

  constexpr auto options = static_cast<utf8proc_option_t>(
      UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                             std::ssize(text), &mapped, options);
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(mapped, std::free);
  // File names need not be UTF-8.
  return size < 0 ? lower_ascii(text) : std::string(mapped, mapped + size);
}

}  // namespace erpmeter
