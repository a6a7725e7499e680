"""The Coyote Optimization Algorithm (Pierezan and Coelho 2018). Equation numbers are that paper's."""
