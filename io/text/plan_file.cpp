#include "io/text/plan_file.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/request/settings.hpp"
#include "io/text/text_file.hpp"
#include "io/text/toml_settings.hpp"

namespace erpmeter::io {

namespace {

toml::table parse_plan_file(const std::filesystem::path& path, const Caller& caller) {
  toml::table top = parse_toml(read_text_file(path, caller));
  if (top.contains("command"))
    refuse_usage("it is a run file, not a plan; repeat it with erpmeter run");
  return top;
}

}  // namespace

engine::TypedMultiverse read_multiverse_file(const std::filesystem::path& path,
                                             const Caller& caller) {
  return at_place(utf8(path), [&] {
    toml::table top = parse_plan_file(path, caller);
    engine::TypedMultiverse typed;
    for (const toml::table& table : take_tables(top, "measure"))
      typed.measures.push_back(checked_settings(table));
    for (const toml::table& table : take_tables(top, "choices"))
      for_each_level(table, std::bind_front(engine::add_level, std::ref(typed.choices)));
    typed.defaults = checked_settings(top);
    return typed;
  });
}

Plan read_plan_file(const std::filesystem::path& path, const std::vector<Setting>& overrides,
                    const Caller& caller) {
  std::ranges::for_each(overrides, engine::check_override);
  return at_place(utf8(path), [&] {
    toml::table top = parse_plan_file(path, caller);
    if (!take_tables(top, "choices").empty())
      refuse_usage("it has [choices]; give it to `erpmeter multiverse`, or remove that table");
    const std::vector<toml::table> measures = take_tables(top, "measure");
    const std::vector<Setting> defaults = checked_settings(top);
    if (measures.empty()) {
      refuse_usage(
          "the plan has no measure; add a line [[measure]], then measure = \"mean\" and a window");
    }
    return Plan{requests_of(measures, defaults, overrides), path};
  });
}

std::string measure_tables(const Plan& plan) {
  std::string text;
  for (const Request& request : plan.requests)
    text += "\n[[measure]]\n" + toml_lines(engine::settings_of(request), engine::help_of);
  return text;
}

std::string plan_text(const Plan& plan) {
  return fmt::format("# A plan for erpmeter {}. Use it with --plan.\n{}", version(),
                     measure_tables(plan));
}

}  // namespace erpmeter::io
