#include "formats/layout/candidates.hpp"

#include <array>

#include "base/messages.hpp"
#include "formats/layout/column_names.hpp"
#include "formats/readers.hpp"
#include "formats/tables/matrix.hpp"
#include "network/comparison.hpp"
#include "transnn/error.hpp"

namespace transnn::files {
namespace {

// Past this size, readings that tie are not tried out before they are refused.
constexpr std::size_t most_tried_bytes = std::size_t{8} << 20;

std::string joined(std::span<const std::string> clauses) {
  std::string text;
  for (const std::string& clause : clauses) text += (text.empty() ? "" : "; ") + clause;
  return text;
}

std::string describe_matrix(const MatrixShape& shape) {
  const bool columns = !shape.column_labels.empty();
  return fmt::format("a matrix with {}", columns && shape.row_labels ? "labels"
                                         : columns                   ? "labels on its columns"
                                         : shape.row_labels          ? "labels on its rows"
                                                                     : "no labels");
}

void propose_matrix(const Rows& rows, const ReadOptions& options, Proposals& proposals) {
  const bool forced = options.format == "matrix";
  MatrixSurvey survey = survey_matrix(rows, forced, options.header);
  const std::optional<MatrixShape> shape = survey.shape ? survey.shape : survey.square;
  if (!shape) return;
  Support support = survey.signs.empty() ? Support::possible : Support::likely;
  if (!survey.shape) {
    // Two rows of two are a matrix only if the diagonal is empty, as that of "0 3" and "2 0" is.
    const bool hollow = std::ranges::count(survey.signs, "its diagonal is zero") > 0;
    if (survey.ragged || (!survey.small_square && !hollow)) return;
    support = survey.small_square ? Support::unlikely : Support::possible;
  }
  // A data frame's short list has the same frame, and is square by chance.
  const bool frame_only =
      survey.signs.empty() && shape->size <= 4 && are_placeholders(shape->column_labels);
  if (survey.ragged || frame_only) support = Support::unlikely;
  if (survey.labels_agree || forced) support = Support::stated;
  survey.signs.insert(survey.signs.begin(),
                      forced ? "network.format says so"
                      : shape->row_labels && !shape->column_labels.empty()
                          ? "a header and a first column of labels frame a table of numbers"
                          : "the numbers form a square");
  proposals.push_back(
      {describe_matrix(*shape), support, survey.signs, R"(network.format = "matrix")",
       [rows, shape = *shape](NetworkBuilder& builder) { read_matrix(rows, shape, builder); }});
}

Proposals gather(const Rows& rows, bool list, const NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  Proposals proposals;
  if (!list || options.format == "matrix") propose_matrix(rows, options, proposals);
  const auto is_settled = [&proposals] {
    return std::ranges::count(proposals, Support::stated, &Proposal::support) > 0;
  };
  if (is_settled()) return proposals;
  try {
    const ListTable table = survey_list(rows, options);
    if (!list) propose_neighbours(rows, table.heading, proposals);
    if (!is_settled()) propose_lists(table, builder, proposals);
  } catch (const InputError& error) {
    // A faulty list is a candidate still, so that its fault is named if no other reading is better.
    proposals.push_back({"a list of links",
                         Support::possible,
                         {"most tables are such lists"},
                         R"(network.format = "edge-list")",
                         [error](NetworkBuilder&) { throw error; }});
  }
  return proposals;
}

// The ending of a file's name never makes a reading, but it may favour one that the content allows.
void weigh_ending(std::string_view file, Proposals& proposals) {
  const std::string name = lower(file.substr(file.rfind('/') + 1)) + '.';
  for (const auto& [ending, format] : {std::pair{".sif.", "\"sif\""},
                                       {".lgl.", "\"lgl\""},
                                       {".ncol.", "\"ncol\""},
                                       {".adjlist.", "\"adjacency-list\""}}) {
    for (Proposal& proposal : proposals) {
      if (!contains(name, ending) || !proposal.option.ends_with(format)) continue;
      proposal.support = Support::stated;
      proposal.evidence.emplace_back("the ending of the file's name says so");
    }
  }
}

void require_agreement(std::span<const Proposal> tied, const NetworkBuilder& builder) {
  std::string shown;
  std::optional<Network> first;
  bool agree = builder.bytes() <= most_tried_bytes;
  for (const Proposal& proposal : tied) {
    std::string result;
    try {
      if (builder.bytes() <= most_tried_bytes) {
        NetworkBuilder trial(builder.name(), builder.bytes(), builder.options(), builder.monitor());
        trial.set_escaped_labels();
        proposal.read(trial);
        Network network = trial.finish().network;
        result = " That gives " + describe_network(network) + ".";
        agree = agree && (!first || same_network(*first, network));
        if (!first) first = std::move(network);
      }
    } catch (const InputError& error) {
      agree = false;
      result = fmt::format(" That stops at {}.", error.what());
    }
    shown += fmt::format("\n  It may be {}: {}.{}\n    To read it so, set {}", proposal.description,
                         joined(proposal.evidence), result, proposal.option);
  }
  if (agree) return;
  builder.refuse(
      0, fmt::format("the table is ambiguous, and can be read in {} ways.{}", tied.size(), shown));
}

void decide(Proposals proposals, NetworkBuilder& builder) {
  std::stable_sort(proposals.begin(), proposals.end(),
                   [](const Proposal& a, const Proposal& b) { return a.support > b.support; });
  const Proposal& best = proposals.front();
  const auto tied = std::ranges::count(proposals, best.support, &Proposal::support);
  if (tied > 1)
    require_agreement(std::span(proposals).first(static_cast<std::size_t>(tied)), builder);

  constexpr std::array<const char*, 4> supports{"unlikely", "possible", "likely", "stated"};
  std::string others;
  for (const Proposal& proposal : proposals) {
    builder.reading().candidates.push_back(
        {proposal.description, supports[static_cast<std::size_t>(proposal.support)],
         proposal.evidence, proposal.option, &proposal == &best});
    // What a header or an option states leaves no doubt about the commonplace readings.
    if (&proposal == &best ||
        (best.support == Support::stated && proposal.support == Support::possible)) {
      continue;
    }
    others += fmt::format("; if it is {}, set {}", proposal.description, proposal.option);
  }
  if (!others.empty()) builder.notice("the table is read as " + best.description + others);
  try {
    best.read(builder);
  } catch (const InputError& error) {
    if (others.empty()) throw;
    throw InputError(
        fmt::format("{}. The table was read as {}{}", error.what(), best.description, others));
  }
}

}  // namespace

void read_table(std::string_view text, bool sheet, std::string_view file, NetworkBuilder& builder) {
  const ReadOptions& options = builder.options();
  const Rows rows = open_network_table(text, builder.name(), options, sheet, is_list_header);
  if (!sheet) builder.reading().separator = separator_name(rows.dialect().separator);
  if (builder.current()) builder.set_escaped_labels();
  if (read_neighbours(rows, options.format, builder)) return;
  const bool list = options.format == "edge-list" || !options.columns.empty() || options.header ||
                    !options.weight_column.empty() ||
                    is_one_of(lower(trim(text).substr(0, 6)), {"% sym ", "% asym", "% bip "});
  Proposals proposals = gather(rows, list, builder);
  weigh_ending(file, proposals);
  decide(std::move(proposals), builder);
}

}  // namespace transnn::files
