// erpmeter-mpi. Every rank runs the command, and the leader alone speaks and writes.
#include <mpi.h>

#include <chrono>
#include <climits>
#include <thread>

#include "cli/program.hpp"
#include "erpmeter/detail/process.hpp"
#include "erpmeter/detail/system.hpp"

namespace erpmeter::cli {
namespace {

// A helper sends its results, and then one of the others.
enum Tag : int { result, finished, failed };

// MPI's own waiting spins, on a core that the run's other threads need.
template <class IsReady>
void wait_until(IsReady is_ready) {
  constexpr int tries_without_pause = 1000;
  for (int tries = 0; !is_ready(); tries += tries < tries_without_pause ? 1 : 0) {
    if (tries == tries_without_pause) std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

void wait_for(MPI_Request& request) {
  wait_until([&] {
    int is_done = 0;
    MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
    return is_done != 0;
  });
}

// Open MPI's launcher can crash if one rank aborts while another finalises. So none starts to
// before the leader is past any failure.
void finalise_together() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  wait_for(request);
  MPI_Finalize();
}

class MpiRanks final : public detail::Ranks {
 public:
  MpiRanks() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &count_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &count_on_this_machine_);
    MPI_Comm_free(&machine);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int count() const override { return count_; }
  [[nodiscard]] int count_on_this_machine() const override { return count_on_this_machine_; }

  void send(std::string_view message) override {
    if (message.size() > INT_MAX)
      throw Error(
          "one file's result is over 2 GiB, too much to send; choose fewer bins or channels");
    send(result, message);
  }
  std::string receive(int helper) override { return receive(result, helper); }
  void await_helpers() override {
    for (; awaited_ + 1 < count_; ++awaited_) receive(finished, awaited_ + 1);
  }

  void send(Tag tag, std::string_view message) {
    constexpr std::size_t most_ahead = 16;
    // Now and then it waits to be heard, so that the leader never has many messages to keep.
    const auto start_sending = ++sent_ % most_ahead == 0 ? MPI_Issend : MPI_Isend;
    MPI_Request request = MPI_REQUEST_NULL;
    start_sending(message.data(), static_cast<int>(message.size()), MPI_CHAR, 0, tag,
                  MPI_COMM_WORLD, &request);
    wait_for(request);
  }

  static std::string receive(Tag expected, int helper) {
    MPI_Status status{};
    wait_until([&] {
      int has_arrived = 0;
      MPI_Iprobe(helper, MPI_ANY_TAG, MPI_COMM_WORLD, &has_arrived, &status);
      return has_arrived != 0;
    });
    int size = 0;
    MPI_Get_count(&status, MPI_CHAR, &size);
    std::string message(size, '\0');
    MPI_Recv(message.data(), size, MPI_CHAR, helper, status.MPI_TAG, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    if (status.MPI_TAG == expected) return message;
    // No DataError, which --keep-going would pass over.
    const std::string place = "rank " + std::to_string(helper);
    if (status.MPI_TAG == failed) throw Error(place + ": " + message);
    throw Error(place +
                " had other work than rank 0; put the inputs where every rank sees the same files");
  }

 private:
  int rank_ = 0;
  int count_ = 1;
  int count_on_this_machine_ = 1;
  int awaited_ = 0;
  std::size_t sent_ = 0;
};

void help(int count, const char* const* arguments, MpiRanks& ranks) {
  Console console({arguments, static_cast<std::size_t>(count)});
  try {
    run(count, arguments, console, true);
  } catch (const detail::Dismissed&) {
    // Its share is with the leader.
  } catch (const std::exception&) {
    return ranks.send(failed, current_failure().message);
  }
  ranks.send(finished, "");
}

int lead(int count, const char* const* arguments, MpiRanks& ranks) {
  Console console({arguments, static_cast<std::size_t>(count)});
  try {
    const int code = run(count, arguments, console);
    ranks.await_helpers();
    return code;
  } catch (const std::exception&) {
    const Failure failure = current_failure();
    console.error(failure.message);
    // The helpers may be anywhere in their work.
    if (ranks.count() > 1) MPI_Abort(MPI_COMM_WORLD, failure.code);
    return failure.code;
  }
}

}  // namespace
}  // namespace erpmeter::cli

int main(int count, char** arguments) {
  using namespace erpmeter;
  detail::start_program(count, arguments);
  int threading = 0;
  MPI_Init_thread(&count, &arguments, MPI_THREAD_SERIALIZED, &threading);
  if (threading < MPI_THREAD_SERIALIZED) {
    cli::Console().error("this MPI library does not allow threads; build with one that does");
    MPI_Abort(MPI_COMM_WORLD, cli::bad_data);
  }
  cli::MpiRanks ranks;
  detail::join(ranks);
  int code = cli::success;
  if (ranks.rank() == 0) {
    code = cli::lead(count, arguments, ranks);
  } else {
    cli::help(count, arguments, ranks);
  }
  cli::finalise_together();
  return code;
}
