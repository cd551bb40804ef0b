#include "commands/job/file_stream.hpp"

#include "engine/request/request_groups.hpp"
#include "io/files/output_file.hpp"
#include "io/text/equation_file.hpp"

namespace erpmeter::command {

bool FileStream::starts_with_epochs() {
  const auto read = [&](std::size_t index) { return roster_.read(index, detail_); };
  while (read_ahead_.size() < roster_.size()) {
    const auto& outcome = read_ahead_.emplace_back(engine::outcome_of(read, read_ahead_.size()));
    if (outcome.result) return std::holds_alternative<engine::Dataset>(*outcome.result);
  }
  return false;
}

LoadedInput FileStream::take(std::size_t index) {
  return index < read_ahead_.size() ? read_ahead_[index].take() : roster_.read(index, detail_);
}

void FileStream::check_outputs(const std::vector<std::filesystem::path>& outputs,
                               std::vector<std::filesystem::path> other_inputs,
                               std::string_view other_remedy) const {
  io::refuse_shared_output(outputs);
  other_inputs.insert(other_inputs.end(), inputs_.lists.begin(), inputs_.lists.end());
  std::vector<std::filesystem::path> data = roster_.files();
  for (const std::filesystem::path& path : roster_.files()) {
    if (path.extension() == ".set")
      other_inputs.push_back(std::filesystem::path(path).replace_extension(".fdt"));
  }
  // The files that a pack was made from count as inputs too.
  for (std::size_t i = 0; i < roster_.size(); ++i) {
    if (roster_.is_packed(i)) data.emplace_back(roster_.name(i));
  }
  if (!inputs_.overwrite) io::refuse_replacing_input(outputs, data, other_remedy);
  io::refuse_replacing_input(outputs, other_inputs);
}

void FileStream::begin_measuring(const Plan& plan,
                                 const std::vector<std::filesystem::path>& outputs) {
  check_outputs(outputs, io::files_of(plan));
  caller_.warn("", {engine::caveats_of(engine::measures_of(plan)), {}});
}

std::size_t FileStream::bytes_of(const LoadedInput& person) {
  const auto* dataset = std::get_if<engine::Dataset>(&person);
  if (dataset != nullptr)
    return 1 + dataset->epochs.size() * dataset->epoch_size() * sizeof(double);
  const auto all = engine::ErpsetView(std::get<engine::StoredErpset>(person)).waveforms();
  return 1 + all.count * all.stride * sizeof(double);
}

engine::Fingerprint FileStream::fingerprint() const {
  engine::Fingerprint names;
  for (std::size_t i = 0; i < roster_.size(); ++i) names.add<char>(roster_.name(i));
  return names;
}

void FileStream::skip(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const DataError& error) {
    if (!inputs_.keep_going) throw;
    skipped_.emplace_back(error.what());
  }
}

}  // namespace erpmeter::command
