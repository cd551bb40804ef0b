#pragma once

#include "engine/request/pipeline.hpp"
#include "erpmeter/detail/interactive.hpp"

namespace erpmeter::command {

// It checks each key by itself, as reading the file would.
engine::Pipeline pipeline_of(const detail::PipelineDraft& draft);

}  // namespace erpmeter::command
