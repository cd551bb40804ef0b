// Pipeline files, which docs/pipelines.md describes.
#pragma once

#include <filesystem>
#include <string_view>

#include "base/caller.hpp"
#include "engine/request/pipeline.hpp"

namespace erpmeter::io {

// It checks each key by itself, and opens no other file. An error gives the file and the line.
engine::Pipeline read_pipeline_file(const std::filesystem::path& path, const Caller& caller);

// With comments, for people to start from.
std::string_view example_pipeline();

}  // namespace erpmeter::io
