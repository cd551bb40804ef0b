// What erpmeter's own front ends ask of the operating system. It is not part of the API.
#pragma once

#include <cstdio>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::detail {

// Text is UTF-8 everywhere, but a path is whatever its system has. Nothing else may convert them.
std::string utf8(const std::filesystem::path& path);
std::filesystem::path path_of(std::string_view text);

// main() calls it before any thread starts, and gets its arguments back as UTF-8. From here on,
// Ctrl-C and the other signals that end a job first remove its temporary files.
std::span<const char* const> start_program(int count, const char* const* arguments);
// main() ends with it, in place of a return.
[[noreturn]] void end_program(int code);

// Throws UsageError for quotes that did not work as the user must have meant them.
void check_quoting(std::span<const char* const> arguments);

// While it is deferred, writing to a closed pipe fails, and does not yet end the program.
void defer_closed_pipe(bool is_deferred);

// To stdout or stderr, at once. Whether it could.
bool write_to(std::FILE* stream, std::string_view text);

bool is_error_stream_a_terminal();
// Even if standard error leads elsewhere. Without a terminal it does nothing.
void write_to_terminal(std::string_view text);
// After a double click, the window would close before anyone could read it. This then adds the
// words, and waits for Enter.
void keep_own_window_open(std::string_view last_words);

// Empties the file. Null if it cannot.
std::FILE* open_for_writing(std::string_view path);

std::filesystem::path home_folder();

// From here on, files are read and written only below these canonical folders, wherever links lead.
// Temporary files go into a new, private folder, which this returns, and which ends with the
// program. Call it once, before any work starts.
std::filesystem::path confine_to(const std::vector<std::filesystem::path>& folders);
bool is_in_reach(const std::filesystem::path& path);
std::string out_of_reach_message(const std::filesystem::path& path);

// This program ends, and the one of that name in its folder goes on in its place. Windows has no
// use for it.
[[noreturn]] void become_program_beside(std::string_view name, std::vector<std::string> arguments);
// Whether the desktop's program for that could be started.
bool open_in_browser(std::string_view address);

}  // namespace erpmeter::detail
