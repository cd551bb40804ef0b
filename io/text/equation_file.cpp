#include "io/text/equation_file.hpp"

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io {

namespace {

// A file that is not where its path leads may be in the folder of the plan that names it.
void look_beside(std::filesystem::path& path, const std::filesystem::path& folder,
                 const Caller& caller) {
  std::error_code error;
  if (!path.empty() && !exists(caller.locate(path), error) &&
      exists(caller.locate(folder / path), error))
    path = folder / path;
}

}  // namespace

Transform with_equations(Transform transform, const Caller& caller,
                         const std::filesystem::path& folder) {
  for (EquationList* list : {&transform.channel_equations, &transform.bin_equations}) {
    if (list->path.empty() || !list->text.empty()) continue;
    look_beside(list->path, folder, caller);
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
    look_beside(request.measure.window_table, plan.path.parent_path(), caller);
  }
  return plan;
}

}  // namespace erpmeter::io
