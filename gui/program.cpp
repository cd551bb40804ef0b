#include <fmt/format.h>

#include <cstdio>

#include "erpmeter/detail/gui.hpp"
#include "erpmeter/detail/system.hpp"
#include "gui/folders.hpp"
#include "gui/page_text.hpp"
#include "gui/workspace.hpp"

namespace erpmeter::gui {
namespace {

std::string whole_page() {
  return fmt::format(R"({}{}<script type="text/plain" id="forms">{}</script>{})", page_text.start,
                     detail::look_block(), detail::forms_json(), page_text.end);
}

void serve(const std::vector<std::string>& arguments) {
  bool opens_browser = true;
  std::vector<std::filesystem::path> folders;
  for (const std::string_view word : arguments) {
    if (word == "--help") throw UsageError("usage: erpmeter-gui [--no-browser] [FOLDER...]");
    if (word == "--no-browser") {
      opens_browser = false;
    } else {
      folders.push_back(true_folder(detail::path_of(word)));
    }
  }
  const bool is_named = !folders.empty();
  if (!is_named) folders.push_back(true_folder(detail::home_folder()));
  Workspace workspace(folders, is_named);
  Server server(whole_page(), workspace.routes());

  detail::write_to(stdout, server.address() + "\n");
  const bool is_opened = opens_browser && detail::open_in_browser(server.address());
  std::string advice = is_opened ? "If no browser opens, paste this address into one."
                                 : "Open this address in a browser on this computer.";
  advice += " Leave this window open while you work; Ctrl-C stops erpmeter.\n";
  if (!is_named)
    advice +=
        "It reaches only your home folder. For data elsewhere, run erpmeter gui FOLDER, or drop "
        "that folder on the program erpmeter-gui.\n";
  detail::write_to(stderr, advice);
  server.serve();
}

}  // namespace
}  // namespace erpmeter::gui

int erpmeter::detail::run_gui(const std::vector<std::string>& arguments) {
  try {
    gui::serve(arguments);
    return 0;
  } catch (const std::exception& error) {
    write_to(stderr, fmt::format("erpmeter: {}\n", error.what()));
    keep_own_window_open("");
    return dynamic_cast<const UsageError*>(&error) != nullptr ? 2 : 1;
  }
}
