// What erpmeter throws. A message is one line that names the file, the value and the remedy.
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace erpmeter {

// The base of the errors below.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The request is wrong, whatever the data.
class UsageError : public Error {
 public:
  using Error::Error;
};

// A file cannot be read or written, or does not fit the request.
class DataError : public Error {
 public:
  using Error::Error;
};

// Execution::is_cancelled said yes.
class Cancelled : public Error {
 public:
  Cancelled() : Error("the run was cancelled") {}
};

// Not part of the API: namespace detail may change in any release.
namespace detail {

// The end of a message about an unknown word: the nearest choice, if one is near, then the choices.
std::string suggest(std::string_view typed, std::span<const std::string> choices);

// The same where the choices are too many to read: only the nearest few.
std::string suggest_nearest(std::string_view typed, std::span<const std::string> choices);

// Quoted, if a shell would otherwise change it.
std::string for_shell(std::string_view word);

}  // namespace detail
}  // namespace erpmeter
