#include "io/text/equation_file.hpp"

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io {

Transform with_equations(Transform transform, const Caller& caller,
                         const std::filesystem::path& folder) {
  for (EquationList* list : {&transform.channel_equations, &transform.bin_equations}) {
    if (list->path.empty() || !list->text.empty()) continue;
    std::error_code error;
    if (!exists(caller.locate(list->path), error) &&
        exists(caller.locate(folder / list->path), error))
      list->path = folder / list->path;
    list->text = at_place(utf8(list->path), [&] { return read_text_file(list->path, caller); });
  }
  return transform;
}

Plan with_equations(Plan plan, const Caller& caller) {
  // Reading a file once lets it be a pipe.
  std::optional<Transform> asked;
  Transform read;
  for (Request& request : plan.requests) {
    if (request.transform != asked)
      read = with_equations(*(asked = request.transform), caller, plan.path.parent_path());
    request.transform = read;
  }
  return plan;
}

}  // namespace erpmeter::io
