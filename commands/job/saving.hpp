// Saving ERPsets, with the command that made them in their history.
#pragma once

#include <filesystem>
#include <functional>

#include "commands/job/declaration.hpp"

namespace erpmeter::command {

// Refuses a name that does not promise an ERPset.
void check_erpset_path(const std::filesystem::path& path);
bool names_folder(const std::filesystem::path& path, const Caller& caller);

// As " --sem --epochs odd".
std::string as_typed_words(std::string_view command, const std::vector<Setting>& settings);

// `settings` are the command's own. With `only`, that file stands for all inputs.
std::string history_line(std::string_view command, const Inputs& inputs,
                         const std::vector<Setting>& settings, const std::filesystem::path& output,
                         const std::filesystem::path* only = nullptr);

// The bytes of a file that ERPLAB loads.
std::string encoded(Erpset erpset, const std::filesystem::path& path, Warnings& warnings);

using ErpsetMaker =
    std::function<Erpset(Erpset original, const std::filesystem::path& output, Warnings& warnings)>;

// Saves each input as an ERPset of its own: into a folder, or one file into `path`.
Summary save_each(Job& job, const std::filesystem::path& path, const ErpsetMaker& make);

}  // namespace erpmeter::command
