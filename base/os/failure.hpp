// Why a call to the system failed, as UTF-8.
#pragma once

#include <string>
#include <system_error>

namespace erpmeter::os {

std::string reason_of(std::error_code error);

// Of this thread's last call that failed.
std::string last_failure();

}  // namespace erpmeter::os
