// The text files that the page edits and shows.
#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "erpmeter/detail/interactive.hpp"
#include "io/files/output_set.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::detail {

std::string read_text(const std::filesystem::path& path, const Execution& execution) {
  return at_place(utf8(path), [&] { return io::read_text_file(path, Caller(execution)); });
}

std::string read_page(const std::filesystem::path& path) {
  const Buffer<char> bytes =
      at_place(utf8(path), [&] { return os::File::open_for_reading(path).read_to_end(); });
  return {bytes.begin(), bytes.end()};
}

void write_text(const std::filesystem::path& path, std::string_view text,
                const Execution& execution) {
  if (path.empty()) refuse_usage("the file has no name; give it one");
  if (std::error_code error; is_regular_file(execution.folder / path, error)) {
    try {
      if (read_text(path, {.folder = execution.folder}) == text) return;
    } catch (const DataError&) {
      refuse_usage("{}: it holds something other than text; choose another name", utf8(path));
    }
  }
  io::OutputSet outputs(execution);
  outputs.add(path, text);
  outputs.commit();
}

}  // namespace erpmeter::detail
