// Checks what an error says, where EXPECT_THROW checks only its type.
#pragma once

#include <gtest/gtest.h>

#include <string_view>

namespace erpmeter::testing {

template <class Thrown, class Work>
::testing::AssertionResult throws(std::string_view words, Work work) {
  try {
    work();
  } catch (const Thrown& error) {
    if (std::string_view(error.what()).find(words) != std::string_view::npos)
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << "it says: " << error.what();
  }
  return ::testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace erpmeter::testing
