// The inputs of a run, read in parallel and used in order, with --keep-going applied.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "commands/job/across_files.hpp"
#include "commands/job/sendable.hpp"

namespace erpmeter::command {

// Who works on the inputs after the first.
enum class Spread : std::uint8_t {
  threads,
  ranks,   // and their threads; only the leader gets to use the results
  nobody,  // they come one at a time, so that ranks can share the work within each
};

template <class Result>
struct Processed {
  std::optional<Result> result;
  Admission admission;
  std::string exclusion{};  // why there is no result

  template <class Archive>
  void serialize(Archive& archive) {
    archive(result, admission, exclusion);
  }
};

// It throws the failure, unless the run may go on without that input.
std::string reason_to_skip(const std::exception_ptr& failure, const Inputs& inputs);

std::string exclusion_of(std::string_view file, std::string_view reason);

class FileStream {
 public:
  FileStream(const Inputs& inputs, const Needs& needs, ByNumber by_number,
             const engine::Executor& executor, Caller& caller)
      : inputs_(inputs),
        executor_(executor),
        caller_(caller),
        detail_(needs.detail),
        roster_(inputs, needs.wanted, executor, caller),
        checks_(roster_, needs, by_number, inputs.epochs, caller) {}

  [[nodiscard]] const Roster& roster() const { return roster_; }
  [[nodiscard]] const std::vector<std::string>& skipped() const { return skipped_; }
  [[nodiscard]] const std::vector<std::string>& excluded() const { return excluded_; }
  [[nodiscard]] std::size_t used() const {
    return roster_.size() - skipped_.size() - excluded_.size();
  }
  // Whether the run either uses every input or fails, so that their number is known beforehand.
  [[nodiscard]] bool will_use_all() const;
  [[nodiscard]] bool has_read_epochs() const { return has_read_epochs_; }
  // Once it has been read: its labels, positions and times.
  [[nodiscard]] const Erpset& first() const { return checks_.first(); }
  void require_several() const { checks_.require_several(used()); }

  // Whether the first input that can be read has epochs.
  bool starts_with_epochs();

  // The first usable input goes through alone, on every rank, so that it can set the pattern for
  // the others. make() and use() may ask whether they have that one.
  [[nodiscard]] bool is_at_first() const { return is_at_first_; }

  // make(input, warnings) runs on any thread, and may take the input's place in the roster as a
  // third argument. use(result) runs in the inputs' order. input_as() says what an Input can be. If
  // ranks share the work, only the leader returns.
  template <class Input, Spread spread = Spread::threads, class Make, class Use>
  void for_each(Make make, Use use) {
    const auto process = [&](std::size_t index) { return processed<Input>(index, make); };
    const auto deliver_to_use = [&](auto&& outcome) { deliver(outcome, use); };
    std::size_t next = 0;
    for (; skipped_.size() + excluded_.size() == next; ++next) {
      if (next == roster_.size()) refuse_all();
      deliver_to_use(engine::outcome_of(process, next));
    }
    is_at_first_ = false;

    // Working on an input takes a few times its size.
    const std::size_t at_once =
        roster_.recordings() != nullptr
            ? roster_.recordings()->people_at_once()
            : std::max<std::size_t>(executor_.memory_bytes() / 8 / first_bytes_, 1);
    if constexpr (spread == Spread::ranks) {
      engine::share_in_order(executor_, next, roster_.size(), fingerprint(), process,
                             deliver_to_use, at_once);
    } else {
      engine::for_each_in_order(executor_, next, roster_.size(), process, deliver_to_use,
                                spread == Spread::nobody ? 1 : at_once);
    }
    executor_.checkpoint();
    if (spread != Spread::threads) engine::dismiss_helpers();
    checks_.conclude();
  }

  // For a command whose work is all in use().
  template <class Input, class Use>
  void for_each(Use use) {
    for_each<Input>([](Input input, Warnings& /*warnings*/) { return input; }, use);
  }

 private:
  [[nodiscard]] engine::Fingerprint fingerprint() const;
  LoadedInput take(std::size_t index);
  [[noreturn]] void refuse_all() const;

  template <class Input, class Make>
  auto processed(std::size_t index, Make& make) {
    const auto make_own = [&](Input&& input, Warnings& warnings) {
      if constexpr (std::is_invocable_v<Make&, Input, Warnings&>) {
        return make(std::move(input), warnings);
      } else {
        return make(std::move(input), warnings, index);
      }
    };
    using Result = std::invoke_result_t<decltype(make_own), Input, Warnings&>;
    return at_place(roster_.place(index), [&]() -> Processed<Result> {
      Admission admission;
      LoadedInput loaded = take(index);
      if (auto* dataset = std::get_if<engine::Dataset>(&loaded);
          dataset != nullptr && !dataset->exclusion.empty())
        return {std::nullopt, {}, std::move(dataset->exclusion)};
      auto input = checks_.admit<Input>(std::move(loaded), is_at_first_, admission);
      try {
        Result result = make_own(std::move(input), admission.warnings);
        return {std::move(result), std::move(admission)};
      } catch (const DataError& error) {
        if (admission.likely_cause.empty()) throw;
        refuse_data("{}. Also, {}", error.what(), admission.likely_cause);
      }
    });
  }

  template <class Result, class Use>
  void deliver(engine::Outcome<Processed<Result>>& outcome, Use& use) {
    if (outcome.result && !outcome.result->result) {
      caller_.warn(excluded_.emplace_back(
          exclusion_of(roster_.place(outcome.index), outcome.result->exclusion)));
    } else if (outcome.result) {
      Admission& admission = outcome.result->admission;
      has_read_epochs_ = has_read_epochs_ || admission.had_epochs;
      checks_.note(outcome.index, admission);
      caller_.warn(roster_.place(outcome.index), admission.warnings);
      use(std::move(*outcome.result->result));
    } else {
      skipped_.push_back(reason_to_skip(outcome.failure, inputs_));
    }
    caller_.progress(outcome.index + 1, roster_.size());
  }

  const Inputs& inputs_;
  const engine::Executor& executor_;
  Caller& caller_;
  io::Detail detail_;
  Roster roster_;
  AcrossFiles checks_;
  std::vector<std::string> skipped_;
  std::vector<std::string> excluded_;
  bool has_read_epochs_ = false;
  bool is_at_first_ = true;
  std::size_t first_bytes_ = 1;
  std::vector<engine::Outcome<LoadedInput>> read_ahead_;  // the first few inputs
};

}  // namespace erpmeter::command
