#include <cerrno>

#include "base/os/failure.hpp"

namespace erpmeter::os {

std::string reason_of(std::error_code error) { return error.message(); }

std::string last_failure() { return std::generic_category().message(errno); }

}  // namespace erpmeter::os
