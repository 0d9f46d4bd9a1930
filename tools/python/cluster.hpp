// Work that tarry/_cluster.py hands to other processes, as the caller sends it and as a worker does it.
#pragma once

#include <tarry/problems/running/workers.hpp>

namespace tarry::python {

/// From the sweep's start, its name and the number of its cells to the text of each cell, or an empty one.
using CellsElsewhere = std::function<std::vector<std::string>(Results, std::string, std::size_t)>;

/// The spec must outlive the workers. Either function may be empty.
Workers workers_on_cluster(const Spec& spec, CellsElsewhere compute, Couriers::Send send);

std::vector<std::string> compute_cells(const Results& start, const std::string& name, std::size_t first,
                                       std::size_t last);

}  // namespace tarry::python
