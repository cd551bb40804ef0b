#include "commands/interactive/pipeline_draft.hpp"

#include "base/os/path.hpp"
#include "commands/job/recorder.hpp"
#include "io/text/pipeline_file.hpp"

namespace erpmeter {
namespace {

void read_settings(const std::vector<Setting>& settings, const std::vector<engine::Option>& keys) {
  for (const Setting& setting : settings)
    engine::key_named(keys, setting.name).read(setting.name, setting.value);
}

}  // namespace

engine::Pipeline command::pipeline_of(const detail::PipelineDraft& draft) {
  engine::Pipeline pipeline{path_of(draft.path)};
  read_settings(draft.settings, engine::options_of(pipeline));
  io::check_top(pipeline);
  for (const detail::DraftStep& one : draft.steps) {
    engine::TypedStep typed{fmt::format("step {}", pipeline.steps.size() + 1), one.kind, one.name,
                            one.settings};
    at_place(typed.place, [&] {
      engine::Step step{"", "", engine::action_named(one.kind)};
      read_settings(one.settings, engine::options_of(step));
      io::add_step(pipeline, typed);
    });
  }
  return pipeline;
}

detail::PipelineDraft detail::read_pipeline(const std::filesystem::path& path,
                                            const Execution& execution) {
  const engine::Pipeline pipeline = io::read_pipeline_file(path, Caller(execution));
  PipelineDraft draft{utf8(path), io::top_settings_of(pipeline)};
  for (const engine::TypedStep& step : pipeline.steps)
    draft.steps.push_back({step.kind, step.name, step.settings});
  return draft;
}

std::string detail::pipeline_text(const PipelineDraft& draft) {
  command::require_toml("a pipeline", "p3.pipeline.toml", path_of(draft.path));
  if (draft.steps.empty()) refuse_usage("the pipeline has no step; add one");
  return io::pipeline_text(command::pipeline_of(draft));
}

}  // namespace erpmeter
