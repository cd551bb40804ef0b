#include "base/os/memory.hpp"

#include <gtest/gtest.h>

#include <climits>
#include <fstream>

#include "base/os/limits.hpp"
#include "erpmeter/erpmeter.hpp"
#include "tests/refusals.hpp"

namespace erpmeter {
namespace {

// Control groups are Linux's.
#ifdef __linux__
namespace fs = std::filesystem;

using Files = std::initializer_list<std::pair<const char*, const char*>>;

template <class Limit>
auto limit_with(Limit limit_under, Files files) {
  const fs::path root = fs::path(::testing::TempDir()) / ("erpmeter-" + std::to_string(getpid()));
  for (const auto& file : files) {
    fs::create_directories((root / file.first).parent_path());
    std::ofstream(root / file.first) << file.second;
  }
  const auto limit = limit_under(root);
  fs::remove_all(root);
  return limit;
}

std::size_t available_with(Files files) { return limit_with(os::available_memory, files); }

TEST(Cores, AreLimitedByAQuotaOfTime) {
  EXPECT_EQ(limit_with(os::cores_in_quota, {{"proc/self/cgroup", "0::/pod/box\n"},
                                            {"sys/fs/cgroup/pod/box/cpu.max", "max 100000\n"},
                                            {"sys/fs/cgroup/pod/cpu.max", "250000 100000\n"}}),
            3);
  EXPECT_EQ(limit_with(os::cores_in_quota, {{"proc/self/cgroup", "3:cpu,cpuacct:/\n"},
                                            {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n"},
                                            {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}),
            1);
  EXPECT_EQ(limit_with(os::cores_in_quota, {{"proc/self/cgroup", "0::/\n"}}), INT_MAX);
}

TEST(Memory, IsLimitedByAnyEnclosingControlGroup) {
  EXPECT_EQ(available_with({{"proc/self/cgroup", "0::/job/step\n"},
                            {"sys/fs/cgroup/job/step/memory.max", "max\n"},
                            {"sys/fs/cgroup/job/memory.max", "5000\n"},
                            {"sys/fs/cgroup/other/memory.max", "10\n"}}),
            5000U);
}

TEST(Memory, IsLimitedInAContainerOfVersionOne) {
  EXPECT_EQ(available_with({{"proc/self/cgroup", "5:cpu:/memory\n4:memory:/not/mounted\n"},
                            {"sys/fs/cgroup/memory/memory/memory.limit_in_bytes", "10\n"},
                            {"sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"}}),
            7000U);
}

#endif

TEST(Memory, SizesAreReadAsPeopleTypeThem) {
  EXPECT_EQ(parse_memory("256M"), 268'435'456U);
  EXPECT_EQ(parse_memory("1.5 gb"), 1'610'612'736U);
  EXPECT_EQ(parse_memory("2TiB"), 2'199'023'255'552U);
  for (const char* size : {"", "256", "-1G", "0G", "G", "4 gallons", "1e30T"})
    EXPECT_TRUE(testing::throws<UsageError>("is not a size", [&] { parse_memory(size); })) << size;
}

TEST(Memory, BuffersBeyondTheBoundAreNotAnonymous) {
  const os::MemoryBound bound(std::size_t{32} << 20);
  const std::size_t before = os::anonymous_memory();
  const Buffer<char> large(std::size_t{64} << 20, 'x');
  EXPECT_EQ(large.back(), 'x');
  EXPECT_LT(os::anonymous_memory(), before + bound.bytes());
}

}  // namespace
}  // namespace erpmeter
