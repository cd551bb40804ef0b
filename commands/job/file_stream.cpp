#include "commands/job/file_stream.hpp"

namespace erpmeter::command {

bool FileStream::will_use_all() const {
  const PipelineStudy* study = roster_.recordings();
  return !inputs_.keep_going && (study == nullptr || (!study->exclusion().has_rule() &&
                                                      study->exclusion().people.empty()));
}

bool FileStream::starts_with_epochs() {
  const auto read = [&](std::size_t index) { return roster_.read(index, detail_); };
  while (read_ahead_.size() < roster_.size()) {
    const auto& outcome = read_ahead_.emplace_back(engine::outcome_of(read, read_ahead_.size()));
    if (outcome.result) return std::holds_alternative<engine::Dataset>(*outcome.result);
  }
  return false;
}

LoadedInput FileStream::take(std::size_t index) {
  LoadedInput input =
      index < read_ahead_.size() ? read_ahead_[index].take() : roster_.read(index, detail_);
  if (!is_at_first_) return input;
  if (const auto* dataset = std::get_if<engine::Dataset>(&input)) {
    first_bytes_ = 1 + dataset->epochs.size() * dataset->epoch_size() * sizeof(double);
  } else {
    const auto all = engine::ErpsetView(std::get<engine::StoredErpset>(input)).waveforms();
    first_bytes_ = 1 + all.count * all.stride * sizeof(double);
  }
  return input;
}

engine::Fingerprint FileStream::fingerprint() const {
  engine::Fingerprint names;
  for (std::size_t i = 0; i < roster_.size(); ++i) names.add<char>(roster_.name(i));
  return names;
}

void FileStream::refuse_all() const {
  if (excluded_.empty()) refuse_data("no file could be used; the first: {}", skipped_.front());
  refuse_data(
      "the pipeline excludes everyone whose file could be used; see why with `erpmeter process "
      "--view`, and loosen its tests or its rule");
}

std::string exclusion_of(std::string_view file, std::string_view reason) {
  return fmt::format("{}: excluded, as {}", file, reason);
}

std::string reason_to_skip(const std::exception_ptr& failure, const Inputs& inputs) {
  try {
    std::rethrow_exception(failure);
  } catch (const DataError& error) {
    if (!inputs.keep_going) throw;
    return error.what();
  }
}

}  // namespace erpmeter::command
