// How erpmeter-mpi joins its processes. It is not part of the API.
#pragma once

#include <string>
#include <string_view>

namespace erpmeter::detail {

// The processes of a cluster job, which all run the same command. Rank 0, the leader, writes every
// output. The others are helpers, and messages go only from them to the leader.
class Ranks {
 public:
  virtual ~Ranks() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int count() const = 0;
  [[nodiscard]] virtual int count_on_this_machine() const = 0;

  // Any thread may call these, one at a time. Receiving throws if that helper has stopped.
  virtual void send(std::string_view message) = 0;
  virtual std::string receive(int helper) = 0;
  // The leader waits for every helper to finish, and throws if one has failed.
  virtual void await_helpers() = 0;
};

void join(Ranks& ranks);

// Thrown in a helper once it has done its share.
struct Dismissed {};

}  // namespace erpmeter::detail
