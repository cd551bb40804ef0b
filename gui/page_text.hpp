#pragma once

#include <string_view>

namespace erpmeter::gui {

// web/embed.cmake makes it. The blocks with the look and the tables of options go between the two.
struct PageText {
  std::string_view start;
  std::string_view end;
};

extern const PageText page_text;

}  // namespace erpmeter::gui
