#include "io/text/equation_file.hpp"

#include "base/errors.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io {

Transform with_equations(Transform transform, const Caller& caller,
                         const std::filesystem::path& folder) {
  for (EquationList* list : {&transform.channel_equations, &transform.bin_equations}) {
    if (list->path.empty() || !list->text.empty()) continue;
    std::error_code error;
    if (!exists(list->path, error) && exists(folder / list->path, error))
      list->path = folder / list->path;
    list->text = at_place(list->path.string(), [&] { return read_text_file(list->path, caller); });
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

std::vector<std::filesystem::path> files_of(const Plan& plan) {
  std::vector<std::filesystem::path> files{plan.path};
  for (const Request& request : plan.requests)
    files.insert(files.end(),
                 {request.transform.channel_equations.path, request.transform.bin_equations.path});
  return files;
}

}  // namespace erpmeter::io
