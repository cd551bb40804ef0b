// The files of a run, read in parallel and used in order, with --keep-going applied.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/run/in_order.hpp"
#include "engine/run/reporter.hpp"
#include "engine/support/errors.hpp"
#include "erpmeter/study.hpp"
#include "io/files/output_file.hpp"
#include "io/readers.hpp"

namespace erpmeter::api {

class FileStream {
 public:
  FileStream(const Inputs& inputs, const Execution& execution, io::Detail detail)
      : inputs_(inputs),
        files_(find_erpsets(inputs, execution)),
        reporter_(execution),
        detail_(detail) {}

  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  [[nodiscard]] const std::vector<std::string>& skipped() const { return skipped_; }
  engine::Reporter& reporter() { return reporter_; }

  // Refuses outputs that would replace each other, the files, their lists or `other_inputs`.
  void check_outputs(const std::vector<std::filesystem::path>& outputs,
                     const std::vector<std::filesystem::path>& other_inputs = {}) const {
    io::refuse_shared_output(outputs);
    for (const std::filesystem::path& output : outputs) {
      for (const auto* inputs : {&files_, &inputs_.lists, &other_inputs})
        io::refuse_replacing_input(output, *inputs);
    }
  }

  // make(erpset, warnings) runs on any thread, and use(result) in the files' order. The first
  // usable file goes through alone, with make_first, so that it can set the pattern for the others.
  template <class MakeFirst, class Make, class Use>
  void run(const engine::Executor& executor, MakeFirst make_first, Make make, Use use) {
    std::size_t next = 0;
    for (; skipped_.size() == next; ++next) {
      if (next == files_.size())
        refuse_data("no file could be used; the first: {}", skipped_.front());
      deliver(
          next, [&] { return process(next, make_first); }, use);
    }
    engine::for_each_in_order(
        executor, next, files_.size(), [&](std::size_t index) { return process(index, make); },
        [&](auto& outcome) {
          deliver(
              outcome.index, [&] { return outcome.take(); }, use);
        });
  }

 private:
  template <class Make>
  auto process(std::size_t index, Make& make) const {
    return at_place(files_[index].string(), [&] {
      engine::Warnings warnings;
      auto result = make(io::read_input(files_[index], detail_), warnings);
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
};

}  // namespace erpmeter::api
