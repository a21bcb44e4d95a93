"""Many patches over time: their layout, the compiled day loop, the budgets and the spin-up."""
