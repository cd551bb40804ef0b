// What the files of all pages share.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/files/output_set.hpp"

namespace erpmeter::report {

// web/embed.cmake makes one for each page. The data goes between the two.
struct PageText {
  std::string_view start;
  std::string_view end;
};

// Of waveforms and the like: small enough to mail, and to open at once.
inline constexpr std::size_t most_page_bytes = 40'000'000;

inline io::OutputFile& open_page(io::OutputSet& files, const std::filesystem::path& path) {
  if (ending_of(path) != ".html" && ending_of(path) != ".htm")
    refuse_usage("the viewer is a web page; name a file such as report.html, not \"{}\"",
                 utf8(path));
  return files.open(path);
}

inline std::string block_start(std::string_view id) {
  return fmt::format(R"(<script type="text/plain" id="{}">)", id);
}

inline constexpr std::string_view block_end = "</script>\n";

void write_block(io::OutputFile& file, std::string_view id, std::string_view text);

// The colours and the round numbers that figures have, which every page gets.
std::string look_block();

// Up to its own data.
void start_page(io::OutputFile& file, const PageText& text);

}  // namespace erpmeter::report
