// The inputs of a run, read in parallel and used in order, with --keep-going applied.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "base/errors.hpp"
#include "commands/job/roster.hpp"
#include "commands/job/sendable.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::command {

// Who works on the inputs after the first.
enum class Spread : std::uint8_t {
  threads,
  ranks,   // and their threads; only the leader gets to use the results
  nobody,  // they come one at a time, so that ranks can share the work within each
};

template <class Result>
struct Processed {
  Result result;
  Warnings warnings;
  bool had_epochs = false;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(result, warnings, had_epochs);
  }
};

class FileStream {
 public:
  FileStream(const Inputs& inputs, const Execution& execution, io::Detail detail,
             Wanted wanted = Wanted::erpsets)
      : inputs_(inputs), roster_(inputs, wanted, execution), caller_(execution), detail_(detail) {}

  [[nodiscard]] const Roster& roster() const { return roster_; }
  [[nodiscard]] const std::vector<std::string>& skipped() const { return skipped_; }
  [[nodiscard]] Summary summary() const { return {roster_.size() - skipped_.size(), {}, skipped_}; }
  [[nodiscard]] bool has_read_epochs() const { return has_read_epochs_; }
  Caller& caller() { return caller_; }

  // Whether the first input that can be read has epochs.
  bool starts_with_epochs();

  // Refuses outputs that would replace each other, the files, their lists or `other_inputs`.
  void check_outputs(const std::vector<std::filesystem::path>& outputs,
                     std::vector<std::filesystem::path> other_inputs = {},
                     std::string_view other_remedy = "") const;
  // The same for a run that measures, whose plan's caveats it also gives.
  void begin_measuring(const Plan& plan, const std::vector<std::filesystem::path>& outputs);

  template <Spread spread = Spread::threads, class... Steps>
  void run(const engine::Executor& executor, Steps... steps) {
    run_on<spread>([&](LoadedInput person) { return as_erpset(std::move(person), inputs_.epochs); },
                   executor, steps...);
  }

  // A pack's samples stay in it.
  template <Spread spread = Spread::threads, class... Steps>
  void run_in_place(const engine::Executor& executor, Steps... steps) {
    run_on<spread>(
        [&](LoadedInput person) { return as_stored_erpset(std::move(person), inputs_.epochs); },
        executor, steps...);
  }

  template <Spread spread = Spread::threads, class... Steps>
  void run_on_epochs(const engine::Executor& executor, Steps... steps) {
    run_on<spread>(
        [&](LoadedInput person) {
          return engine::bin_epochs(as_dataset(std::move(person)), inputs_.epochs);
        },
        executor, steps...);
  }

  // make(convert(person), warnings) runs on any thread, and use(result) in the inputs' order. The
  // first usable one goes through alone, on every rank, with make_first, so that it can set the
  // pattern for the others.
  template <Spread spread = Spread::threads, class Convert, class MakeFirst, class Make, class Use>
  void run_on(Convert convert, const engine::Executor& executor, MakeFirst make_first, Make make,
              Use use) {
    const auto deliver_to_use = [&](auto&& outcome) { deliver(outcome, use); };
    std::size_t input_bytes = 1;
    const auto process_first = [&](std::size_t index) {
      return process(index, make_first, [&](LoadedInput person) {
        input_bytes = bytes_of(person);
        return convert(std::move(person));
      });
    };
    std::size_t next = 0;
    for (; skipped_.size() == next; ++next) {
      if (next == roster_.size())
        refuse_data("no file could be used; the first: {}", skipped_.front());
      deliver_to_use(engine::outcome_of(process_first, next));
    }

    // Working on an input takes a few times its size.
    const std::size_t at_once = std::max<std::size_t>(executor.memory_bytes() / 8 / input_bytes, 1);
    const auto process_next = [&](std::size_t index) { return process(index, make, convert); };
    if constexpr (spread == Spread::ranks) {
      engine::share_in_order(executor, next, roster_.size(), fingerprint(), process_next,
                             deliver_to_use, at_once);
    } else {
      engine::for_each_in_order(executor, next, roster_.size(), process_next, deliver_to_use,
                                spread == Spread::nobody ? 1 : at_once);
    }
    executor.checkpoint();
  }

 private:
  static std::size_t bytes_of(const LoadedInput& person);
  [[nodiscard]] engine::Fingerprint fingerprint() const;
  LoadedInput take(std::size_t index);

  template <class Make, class Convert>
  auto process(std::size_t index, Make& make, Convert convert) {
    return at_place(roster_.place(index), [&] {
      Warnings warnings;
      LoadedInput person = take(index);
      const bool has_epochs = std::holds_alternative<engine::Dataset>(person);
      auto result = make(convert(std::move(person)), warnings);
      return Processed<decltype(result)>{std::move(result), std::move(warnings), has_epochs};
    });
  }

  template <class Result, class Use>
  void deliver(engine::Outcome<Processed<Result>>& outcome, Use& use) {
    if (outcome.result) {
      has_read_epochs_ = has_read_epochs_ || outcome.result->had_epochs;
      caller_.warn(roster_.place(outcome.index), outcome.result->warnings);
      use(std::move(outcome.result->result));
    } else {
      skip(outcome.failure);
    }
    caller_.progress(outcome.index + 1, roster_.size());
  }

  // Throws the failure, unless the run may go on without that input.
  void skip(const std::exception_ptr& failure);

  const Inputs& inputs_;
  Roster roster_;
  Caller caller_;
  io::Detail detail_;
  std::vector<std::string> skipped_;
  bool has_read_epochs_ = false;
  std::vector<engine::Outcome<LoadedInput>> read_ahead_;  // the first few inputs
};

}  // namespace erpmeter::command
