// A folder of its own for each test, in which runs start their paths.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

#include "erpmeter/detail/system.hpp"
#include "erpmeter/erpmeter.hpp"

namespace erpmeter {

class InScratchFolder : public ::testing::Test {
 protected:
  // study/ has four people with three bins and two channels, and A.set has epochs.
  void SetUp() override {
    std::filesystem::create_directories(folder_);
    write_simulation(
        {.files = 4, .bins = 3, .channels = 2, .samples = 60, .rate_hz = 100, .events = 30},
        folder_ / "study");
    std::filesystem::copy(TEST_DATA "/erplab/1-average/setA.set", folder_ / "A.set");
  }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  [[nodiscard]] std::string contents_of(const std::filesystem::path& path) const {
    std::ostringstream bytes;
    bytes << std::ifstream(folder_ / path, std::ios::binary).rdbuf();
    return bytes.str();
  }

  const std::filesystem::path folder_ = std::filesystem::temp_directory_path() /
                                        detail::path_of("Müller 日本 " + std::to_string(getpid()));
  const Execution there_{.folder = folder_};
};

}  // namespace erpmeter
