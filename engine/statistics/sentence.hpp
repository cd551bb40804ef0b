// A test in the words of a results section.
#pragma once

#include <string>
#include <string_view>

#include "erpmeter/group.hpp"

namespace erpmeter::engine {

// `measure` may be empty.
std::string sentence_of(const TestResult& result, std::string_view measure);

std::string_view name_of(Tail tail);

}  // namespace erpmeter::engine
