"""What a slab is: plan, materials, supports, loads, reinforcement and mesh."""
