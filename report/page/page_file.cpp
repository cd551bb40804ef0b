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

void start_page(io::OutputFile& file, const PageText& text) {
  const auto describe = [](const RoundStep& one) { return Json{one.step, one.serves_up_to}; };
  file.write(text.start);
  write_block(file, "look",
              script_json({{"series", list_of(series_colours, std::mem_fn(&Colour::hex))},
                           {"roundSteps", list_of(round_steps(), describe)}}));
}

}  // namespace erpmeter::report
