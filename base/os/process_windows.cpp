// Ctrl-C and the console.
#include <fcntl.h>
#include <io.h>
#include <process.h>

#include <cstdlib>

#include "base/encoding.hpp"
#include "base/os/process.hpp"
#include "base/os/temporary.hpp"
#include "base/os/win32.hpp"
#include "erpmeter/detail/system.hpp"

namespace erpmeter::os {

std::int64_t process_id() { return GetCurrentProcessId(); }

// In a library, Windows has ended the threads by then, and waiting for them would hang.
void stop_threads_at_exit(void (*stop)()) {
  if (win32::is_own_program) std::atexit(stop);
}

void win32::end_at_once(UINT code) {
  TerminateProcess(GetCurrentProcess(), code);
  std::abort();
}

}  // namespace erpmeter::os

namespace erpmeter::detail {
namespace {

namespace win32 = os::win32;

bool is_console(DWORD stream) {
  DWORD mode = 0;
  return GetConsoleMode(GetStdHandle(stream), &mode) != 0;
}

bool show(HANDLE console, std::string_view text) {
  const std::u16string units = to_utf16(text);
  DWORD count = 0;
  return WriteConsoleW(console, units.data(), static_cast<DWORD>(units.size()), &count, nullptr);
}

// The console belongs to the shell, which gets it back as it was.
class ConsoleSettings {
 public:
  ConsoleSettings() {
    SetConsoleOutputCP(CP_UTF8);
    if (GetConsoleMode(errors_, &mode_))
      SetConsoleMode(errors_, mode_ | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
  }

  void restore() const {
    SetConsoleOutputCP(code_page_);
    if (mode_ != 0) SetConsoleMode(errors_, mode_);
  }

 private:
  UINT code_page_ = GetConsoleOutputCP();
  HANDLE errors_ = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode_ = 0;
};

const ConsoleSettings& console_settings() {
  static const ConsoleSettings settings;
  return settings;
}

// For Ctrl-C, Ctrl-Break and closing the window. It ends the program as Windows would.
BOOL WINAPI clean_up(DWORD /*event*/) {
  os::clean_up_for_exit();
  console_settings().restore();
  win32::end_at_once(STATUS_CONTROL_C_EXIT);
}

}  // namespace

std::span<const char* const> start_program(int /*count*/, const char* const* /*arguments*/) {
  const std::span<const char* const> arguments = win32::utf8_arguments();
  win32::is_own_program = true;
  win32::serve_if_child(arguments);
  // Lines end as they do everywhere. Typed input stays text, so that Ctrl-Z can end it.
  if (!is_console(STD_INPUT_HANDLE)) _setmode(_fileno(stdin), _O_BINARY);
  for (std::FILE* stream : {stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  console_settings();
  SetConsoleCtrlHandler(clean_up, TRUE);
  return arguments;
}

// Not by exit(), after which Wine kills a process that takes half a second to leave, so that its
// exit code is lost.
void end_program(int code) {
  std::fflush(nullptr);
  console_settings().restore();
  _cexit();  // the destructors, and what atexit() was given
  win32::end_at_once(code);
}

// Writing to one always fails here, and never ends the program.
void defer_closed_pipe(bool is_deferred) {
  constexpr int as_by_sigpipe = 141;
  HANDLE output = GetStdHandle(STD_OUTPUT_HANDLE);
  DWORD count = 0;
  if (!is_deferred && GetFileType(output) == FILE_TYPE_PIPE &&
      !WriteFile(output, "", 0, &count, nullptr))
    end_program(as_by_sigpipe);
}

// The C library may hand a console the bytes of one letter in pieces.
bool write_to(std::FILE* stream, std::string_view text) {
  const DWORD which = stream == stdout ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE;
  if (is_console(which)) return std::fflush(stream) == 0 && show(GetStdHandle(which), text);
  return std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
         std::fflush(stream) == 0;
}

bool is_error_stream_a_terminal() { return is_console(STD_ERROR_HANDLE); }

void write_to_terminal(std::string_view text) {
  std::fflush(stdout);
  if (const win32::Handle console = win32::open("CONOUT$", GENERIC_WRITE))
    show(console.get(), text);
}

void keep_own_window_open(std::string_view last_words) {
  DWORD process = 0;
  if (GetConsoleProcessList(&process, 1) != 1 || !is_console(STD_INPUT_HANDLE) ||
      !is_console(STD_ERROR_HANDLE))
    return;
  write_to_terminal(std::string(last_words) + "\nPress Enter to close this window.\n");
  std::getchar();
}

}  // namespace erpmeter::detail
