// Pipeline files, which docs/pipelines.md describes.
#pragma once

#include <filesystem>
#include <string_view>

#include "base/caller.hpp"
#include "engine/request/pipeline.hpp"

namespace erpmeter::io {

// It checks each key by itself, and opens no other file. An error gives the file and the line.
engine::Pipeline read_pipeline_file(const std::filesystem::path& path, const Caller& caller);

// Its checks of keys together, for a pipeline that is made without a file.
void check_top(const engine::Pipeline& pipeline);
void add_step(engine::Pipeline& pipeline, engine::TypedStep step);

// Those of the keys above the steps that differ from their defaults.
std::vector<Setting> top_settings_of(engine::Pipeline pipeline);
// What reads back as the same pipeline.
std::string pipeline_text(const engine::Pipeline& pipeline);

// With comments, for people to start from.
std::string_view example_pipeline();

}  // namespace erpmeter::io
