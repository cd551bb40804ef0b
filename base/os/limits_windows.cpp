// Containers and schedulers set their limits on the process's job.
#include <algorithm>
#include <climits>

#include "base/os/limits.hpp"
#include "base/os/win32.hpp"

namespace erpmeter::os {

std::size_t available_memory(const std::filesystem::path& /*root*/) {
  MEMORYSTATUSEX machine{};
  machine.dwLength = sizeof machine;
  GlobalMemoryStatusEx(&machine);
  std::size_t least = machine.ullTotalPhys;
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION job{};
  QueryInformationJobObject(nullptr, JobObjectExtendedLimitInformation, &job, sizeof job, nullptr);
  const DWORD limits = job.BasicLimitInformation.LimitFlags;
  if ((limits & JOB_OBJECT_LIMIT_JOB_MEMORY) != 0) least = std::min(least, job.JobMemoryLimit);
  if ((limits & JOB_OBJECT_LIMIT_PROCESS_MEMORY) != 0)
    least = std::min(least, job.ProcessMemoryLimit);
  return least;
}

int cores_in_quota(const std::filesystem::path& /*root*/) {
  constexpr DWORD whole_machine = 10'000;
  JOBOBJECT_CPU_RATE_CONTROL_INFORMATION job{};
  QueryInformationJobObject(nullptr, JobObjectCpuRateControlInformation, &job, sizeof job, nullptr);
  if ((job.ControlFlags & JOB_OBJECT_CPU_RATE_CONTROL_HARD_CAP) == 0 || job.CpuRate == 0)
    return INT_MAX;
  const DWORD share = job.CpuRate * GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
  return static_cast<int>((share - 1) / whole_machine + 1);
}

}  // namespace erpmeter::os
