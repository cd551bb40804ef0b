// The files of a run, read in parallel and used in order, with --keep-going applied.
#pragma once

#include <atomic>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "api/inputs.hpp"
#include "engine/run/in_order.hpp"
#include "engine/run/reporter.hpp"
#include "engine/support/errors.hpp"
#include "erpmeter/study.hpp"
#include "io/files/output_file.hpp"
#include "io/readers.hpp"
#include "io/units.hpp"

namespace erpmeter::api {

class FileStream {
 public:
  FileStream(const Inputs& inputs, const Execution& execution, io::Detail detail,
             Wanted wanted = Wanted::erpsets)
      : inputs_(inputs),
        files_(find_inputs(inputs, wanted, execution)),
        reporter_(execution),
        detail_(detail) {
    engine::validate(inputs.epochs);
    io::assumed_microvolts(inputs.assumptions);
    for (const Waveforms& array : inputs.arrays) files_.push_back(array.description.path);
  }

  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  [[nodiscard]] const std::vector<std::string>& skipped() const { return skipped_; }
  [[nodiscard]] bool has_read_epochs() const { return has_read_epochs_; }
  engine::Reporter& reporter() { return reporter_; }

  // Whether the first file that can be read has epochs.
  [[nodiscard]] bool starts_with_epochs() const {
    for (std::size_t index = 0; index < files_.size(); ++index) {
      std::error_code error;
      // A pipe can be read only once.
      if (is_fifo(files_[index], error)) return false;
      try {
        return std::holds_alternative<engine::Dataset>(read(index));
      } catch (const DataError&) {
        continue;  // The run reports it.
      }
    }
    return false;
  }

  // Refuses outputs that would replace each other, the files, their lists or `other_inputs`.
  void check_outputs(const std::vector<std::filesystem::path>& outputs,
                     std::vector<std::filesystem::path> other_inputs = {},
                     std::string_view other_remedy = "") const {
    io::refuse_shared_output(outputs);
    if (!inputs_.overwrite) io::refuse_replacing_input(outputs, files_, other_remedy);
    other_inputs.insert(other_inputs.end(), inputs_.lists.begin(), inputs_.lists.end());
    for (std::filesystem::path path : files_) {
      if (path.extension() == ".set") other_inputs.push_back(path.replace_extension(".fdt"));
    }
    io::refuse_replacing_input(outputs, other_inputs);
  }

  template <class... Steps>
  void run(const engine::Executor& executor, Steps... steps) {
    run_on([&](io::Input input) { return as_erpset(std::move(input), inputs_.epochs); }, executor,
           steps...);
  }

  template <class... Steps>
  void run_on_epochs(const engine::Executor& executor, Steps... steps) {
    run_on(
        [&](io::Input input) {
          return engine::bin_epochs(as_dataset(std::move(input)), inputs_.epochs);
        },
        executor, steps...);
  }

  // make(convert(file), warnings) runs on any thread, and use(result) in the files' order. The
  // first usable file goes through alone, with make_first, so that it can set the pattern for the
  // others.
  template <class Convert, class MakeFirst, class Make, class Use>
  void run_on(Convert convert, const engine::Executor& executor, MakeFirst make_first, Make make,
              Use use) {
    std::size_t next = 0;
    for (; skipped_.size() == next; ++next) {
      if (next == files_.size())
        refuse_data("no file could be used; the first: {}", skipped_.front());
      deliver(
          next, [&] { return process(next, convert, make_first); }, use);
    }
    engine::for_each_in_order(
        executor, next, files_.size(),
        [&](std::size_t index) { return process(index, convert, make); },
        [&](auto& outcome) {
          deliver(
              outcome.index, [&] { return outcome.take(); }, use);
        });
  }

 private:
  [[nodiscard]] io::Input read(std::size_t index) const {
    const std::size_t on_disk = files_.size() - inputs_.arrays.size();
    return index < on_disk ? io::read_input(files_[index], detail_, inputs_.assumptions)
                           : as_input(inputs_.arrays[index - on_disk]);
  }

  template <class Convert, class Make>
  auto process(std::size_t index, Convert& convert, Make& make) {
    return at_place(files_[index].string(), [&] {
      engine::Warnings warnings;
      io::Input input = read(index);
      if (std::holds_alternative<engine::Dataset>(input)) has_read_epochs_ = true;
      auto result = make(convert(std::move(input)), warnings);
      return std::pair(std::move(result), std::move(warnings));
    });
  }

  template <class Fetch, class Use>
  void deliver(std::size_t index, Fetch fetch, Use& use) {
    std::optional<decltype(fetch())> processed;
    try {
      processed = fetch();
    } catch (const DataError& error) {
      if (!inputs_.keep_going) throw;
      skipped_.emplace_back(error.what());
    }
    if (processed) {
      reporter_.warn(files_[index].string(), processed->second);
      use(std::move(processed->first));
    }
    reporter_.progress(index + 1, files_.size());
  }

  const Inputs& inputs_;
  std::vector<std::filesystem::path> files_;
  engine::Reporter reporter_;
  io::Detail detail_;
  std::vector<std::string> skipped_;
  std::atomic<bool> has_read_epochs_ = false;
};

}  // namespace erpmeter::api
