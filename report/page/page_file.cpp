#include "report/page/page_file.hpp"

#include "report/figure/palette.hpp"
#include "report/figure/ticks.hpp"
#include "report/page/script_json.hpp"

namespace erpmeter::report {

void write_block(io::OutputFile& file, std::string_view id, std::string_view text) {
  file.write(block_start(id));
  file.write(text);
  file.write(block_end);
}

std::string look_block() {
  const auto describe = [](const RoundStep& one) { return Json{one.step, one.serves_up_to}; };
  const Json look{{"series", list_of(series_colours, std::mem_fn(&Colour::hex))},
                  {"roundSteps", list_of(round_steps(), describe)}};
  return fmt::format("{}{}{}", block_start("look"), script_json(look), block_end);
}

void start_page(io::OutputFile& file, const PageText& text) {
  file.write(text.start);
  file.write(look_block());
}

}  // namespace erpmeter::report
