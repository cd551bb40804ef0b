// Saving each input as an ERPset of its own.
#pragma once

#include <filesystem>
#include <functional>

#include "commands/job/file_stream.hpp"

namespace erpmeter::command {

bool names_folder(const std::filesystem::path& path);

// `own` is the inputs with just this file, for the ERPset's history.
using ErpsetMaker = std::function<Erpset(const Erpset& original, const Inputs& own,
                                         const std::filesystem::path& output, Warnings& warnings)>;

// Into a folder, or one file into `path`. Nothing is saved before all have succeeded: with
// --overwrite, a run that stopped halfway could not safely be repeated.
Summary save_each(FileStream& stream, const Inputs& inputs, const std::filesystem::path& path,
                  const engine::Executor& executor, const ErpsetMaker& make);

}  // namespace erpmeter::command
