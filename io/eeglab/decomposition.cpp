#include "io/eeglab/decomposition.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "engine/data/choices.hpp"
#include "io/eeglab/dataset.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {
namespace {

using engine::Decomposition, engine::Matrix;

Matrix matrix_in(const mat::Struct& eeg, std::string_view name) {
  const mat::Array field = eeg[name];
  if (field.empty()) return {};
  Matrix matrix{field.dimension(0), field.size() / field.dimension(0), field.numbers()};
  if (!std::ranges::all_of(matrix.values, [](double x) { return std::isfinite(x); }))
    refuse_data("{} has a value that is not a finite number", name);
  return matrix;
}

std::vector<std::string> channels_used(const mat::Struct& eeg,
                                       const std::vector<std::string>& labels) {
  const std::vector<double> numbers = eeg["icachansind"].numbers();
  std::vector<std::string> used;
  for (const double number : numbers) {
    if (!(number >= 1 && number <= static_cast<double>(labels.size())) ||
        number != std::floor(number))
      refuse_data("icachansind has channel {} of {}", number, labels.size());
    used.push_back(labels[static_cast<std::size_t>(number) - 1]);
  }
  if (numbers.empty()) used = labels;
  if (std::set(used.begin(), used.end()).size() < used.size())
    refuse_data("two of their channels have one label");
  return used;
}

Decomposition decoded(const mat::Struct& eeg, const std::vector<std::string>& labels) {
  Decomposition ica{channels_used(eeg, labels), matrix_in(eeg, "icaweights"),
                    matrix_in(eeg, "icasphere"), matrix_in(eeg, "icawinv")};
  const std::size_t channels = ica.channels.size();
  if (ica.weights.columns != ica.sphere.rows || ica.sphere.columns != channels ||
      ica.components() > channels ||
      (!ica.maps.values.empty() &&
       (ica.maps.rows != channels || ica.maps.columns != ica.components())))
    refuse_data("icaweights is {} × {}, icasphere {} × {} and icawinv {} × {}, for {}",
                ica.weights.rows, ica.weights.columns, ica.sphere.rows, ica.sphere.columns,
                ica.maps.rows, ica.maps.columns, counted(channels, "channel"));
  for (const double tick : only_record(eeg["reject"])["gcompreject"].numbers())
    ica.ticked.push_back(tick != 0);
  if (ica.ticked.size() != ica.components()) ica.ticked.clear();
  return ica;
}

std::string reference_in_words(std::string_view reference) {
  const std::string word = lower_ascii(trim(reference));
  return word.empty() ? "common" : word == "averef" ? "average" : replaced(word, ',', ' ');
}

mat::Encoded encoded_matrix(const Matrix& matrix) {
  return mat::numbers({matrix.rows, matrix.columns}, matrix.values);
}

}  // namespace

std::shared_ptr<const Decomposition> decode_decomposition(const mat::Struct& eeg,
                                                          const std::vector<std::string>& labels) {
  if (eeg["icaweights"].empty()) return nullptr;
  try {
    return std::make_shared<Decomposition>(decoded(eeg, labels));
  } catch (const DataError& error) {
    return std::make_shared<Decomposition>(Decomposition{
        .fault = fmt::format("its ICA weights are not sound ({}); train again with an ica step",
                             error.what())});
  }
}

Decomposition read_decomposition(const std::filesystem::path& path, std::string_view reference) {
  const std::shared_ptr<const mat::Reader> variables =
      variables_of(os::File::open_for_reading(path));
  const mat::Struct eeg = eeg_record(*variables);
  const double channels = number_of(eeg["nbchan"]).value_or(0);
  if (!(channels >= 1 && channels <= most_channels))
    refuse_data("this is no EEGLAB dataset; name a .set file with ICA weights");
  Erpset description;
  read_channels(eeg, static_cast<std::size_t>(channels), Detail::waveforms, description);
  const auto ica = decode_decomposition(eeg, engine::labels_of(description.channels));
  if (!ica) refuse_data("it has no ICA weights; name a .set file that was saved after ICA");
  if (!ica->fault.empty()) refuse_data("{}", ica->fault);
  Decomposition usable = *ica;
  if (const std::string its = reference_in_words(note_of(eeg["ref"]));
      its != reference_in_words(reference))
    usable.doubts.push_back(
        fmt::format("the weights are of data with the reference \"{}\", but these have \"{}\"; "
                    "give both the same",
                    its, reference_in_words(reference)));
  return usable;
}

mat::Fields encode_decomposition(const Decomposition* ica, const std::vector<std::string>& labels) {
  const Decomposition none;
  if (ica == nullptr) ica = &none;
  std::vector<double> numbers;
  for (const std::string& label : ica->channels) {
    const auto found = std::ranges::find(labels, label);
    if (found == labels.end()) return encode_decomposition(nullptr, labels);
    numbers.push_back(static_cast<double>(found - labels.begin() + 1));
  }
  return {{"icawinv", encoded_matrix(ica->maps)},
          {"icasphere", encoded_matrix(ica->sphere)},
          {"icaweights", encoded_matrix(ica->weights)},
          {"icachansind", numbers.empty() ? mat::nothing() : mat::row(numbers)}};
}

}  // namespace erpmeter::io
