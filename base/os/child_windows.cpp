// Windows cannot copy a process. The child is a new one of our programs, and three temporary files
// hold its words, its bytes and its answer.
#include <array>
#include <csignal>

#include "base/errors.hpp"
#include "base/os/child.hpp"
#include "base/os/failure.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "base/os/win32.hpp"

namespace erpmeter::os {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view child_option = "--as-child";

// Python's module, or another program that has the library, needs erpmeter.exe near it.
fs::path child_program() {
  HMODULE module = nullptr;
  GetModuleHandleExW(
      GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
      reinterpret_cast<const wchar_t*>(&win32::is_own_program), &module);
  fs::path own = win32::filled(
      [&](wchar_t* text, DWORD size) { return GetModuleFileNameW(module, text, size); });
  if (win32::is_own_program) return own;
  const fs::path beside = own.parent_path() / "erpmeter.exe";
  std::error_code error;
  return fs::exists(beside, error) ? beside : own.parent_path() / "bin/erpmeter.exe";
}

class Child {
 public:
  // None of the arguments may hold a quotation mark.
  explicit Child(std::span<const std::string> arguments) {
    const fs::path program = child_program();
    std::wstring line = path_of(fmt::format("erpmeter \"{}\"", fmt::join(arguments, "\" \"")));
    STARTUPINFOW startup{};
    startup.cb = sizeof startup;
    PROCESS_INFORMATION started{};
    // Without a console, it neither opens a window nor writes into ours.
    if (!CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, FALSE, DETACHED_PROCESS,
                        nullptr, nullptr, &startup, &started)) {
      const std::string reason = last_failure();
      throw Error(
          fmt::format("{}, which is to read HDF5, cannot be started ({}); close other "
                      "programs, or install erpmeter again",
                      utf8(program), reason));
    }
    process_.reset(started.hProcess);
    CloseHandle(started.hThread);
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    SetInformationJobObject(job_.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);
    AssignProcessToJobObject(job_.get(), process_.get());
  }

  bool succeeds_within(std::chrono::seconds cpu_time) {
    constexpr DWORD pause_ms = 200;
    while (WaitForSingleObject(process_.get(), pause_ms) == WAIT_TIMEOUT) {
      if (time_used() > cpu_time) TerminateProcess(process_.get(), 1);
    }
    DWORD code = 1;
    return GetExitCodeProcess(process_.get(), &code) && code == 0;
  }

 private:
  using Ticks = std::chrono::duration<std::uint64_t, std::ratio<1, 10'000'000>>;

  [[nodiscard]] Ticks time_used() const {
    std::array<FILETIME, 4> times{};
    auto& [created, ended, in_kernel, in_user] = times;
    GetProcessTimes(process_.get(), &created, &ended, &in_kernel, &in_user);
    return Ticks(std::uint64_t{in_user.dwHighDateTime} << 32 | in_user.dwLowDateTime);
  }

  win32::Handle job_{CreateJobObjectW(nullptr, nullptr)};  // so that it ends with us
  win32::Handle process_;
};

}  // namespace

std::optional<Buffer<char>> answer_of_child(std::string_view name, const ChildInput& input,
                                            std::chrono::seconds cpu_time,
                                            std::unique_lock<std::mutex> until_started) {
  until_started.unlock();
  const File words = File::temporary();
  const File bytes = File::temporary();
  const File answer = File::temporary();
  for (const std::string& word : input.words) words.write(word + '\0');
  bytes.write(input.bytes);
  Child child(std::array{std::string(child_option), std::string(name), words.descriptor_path(),
                         bytes.descriptor_path(), answer.descriptor_path()});
  if (!child.succeeds_within(cpu_time)) return std::nullopt;
  return answer.read_to_end();
}

// A crash must leave no trace: no dialog, and no report.
void win32::serve_if_child(std::span<const char* const> arguments) {
  if (arguments.size() != 6 || arguments[1] != child_option) return;
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
  SetUnhandledExceptionFilter([](EXCEPTION_POINTERS* /*crash*/) -> LONG { win32::end_at_once(1); });
  std::signal(SIGABRT, [](int /*signal*/) { win32::end_at_once(1); });
  try {
    const Buffer<char> words = File::open_for_reading(path_of(arguments[3])).read_to_end();
    const Buffer<char> bytes = File::open_for_reading(path_of(arguments[4])).read_to_end();
    ChildInput input{{}, {bytes.data(), bytes.size()}};
    for (const char* word = words.data(); word != words.data() + words.size();)
      word += input.words.emplace_back(word).size() + 1;
    File::open_stream(path_of(arguments[5]), "").write(ChildWork::answer(arguments[2], input));
  } catch (...) {
    win32::end_at_once(1);
  }
  win32::end_at_once(0);
}

}  // namespace erpmeter::os
